import json
import sys
from urllib.request import ProxyHandler, Request, build_opener

import psutil


def test_the_lab_serves_the_notebooks_with_our_python_in_the_users_folder(project):
    project.install_foreign_kernel()
    runtime = project.root / "runtime"
    project.environment["JUPYTER_RUNTIME_DIR"] = str(runtime)
    folder = project.write("study/ring.csv", "").parent

    def running_server():
        assert lab.poll() is None, lab.stdout.read()
        return [json.loads(text) for path in runtime.glob("jpserver-*.json") if (text := path.read_text())]

    def listening():
        """The server writes its file before it opens its port."""
        ports = psutil.Process(lab.pid).net_connections()
        return any(port.status == psutil.CONN_LISTEN and port.laddr.port == server["port"] for port in ports)

    def ask(path, body=None):
        headers = {"Authorization": f"token {server['token']}"}
        request = Request(f"{server['url']}api/{path}", body and json.dumps(body).encode(), headers)
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)

    with project.start("lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", folder="study") as lab:
        try:
            [server] = project.wait_for(running_server)
            project.wait_for(listening)
            [notebook] = ask("contents/notebooks")["content"]
            ask("sessions", {"path": notebook["path"], "type": "notebook", "kernel": {"name": "python3"}})
            [kernel] = [p for p in psutil.Process(lab.pid).children() if "ipykernel_launcher" in p.cmdline()]
            assert (kernel.cmdline()[0], kernel.cwd()) == (sys.executable, str(folder))
        finally:
            lab.terminate()
            lab.communicate()
