"""Edge lists and matrices in text, as people save them."""

import gzip

import pytest

from hetsync_lib import read_network

pytestmark = pytest.mark.filterwarnings("error")

CSV = "Source,Target,Weight\nZoë,Bob,1.5\nBob,Cy,2\nCy,Dee,1250.25\n"
NAMES = ["Zoë", "Bob", "Cy", "Dee"]
PATH = [[0, 1.5, 0, 0], [1.5, 0, 2, 0], [0, 2, 0, 1250.25], [0, 0, 1250.25, 0]]
ROWS = [",".join(map(str, row)) for row in PATH]


def matrix(head=None, stubs=None, end=""):
    rows = [f"{stub},{row}" for stub, row in zip(stubs, ROWS, strict=True)] if stubs else ROWS
    return "".join(f"{row}{end}\n" for row in ([head] if head else []) + rows)


def weights(network):
    return network.adjacency.toarray().tolist()


NAMED = {
    "clean": CSV,
    "bom": CSV.encode("utf-8-sig"),
    "utf-16 with tabs": CSV.replace(",", "\t").encode("utf-16"),
    "unmarked utf-16": CSV.encode("utf-16-be"),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "old mac": CSV.replace("\n", "\r"),
    "decomposed accent": CSV.replace("ë", "e\u0308"),
    "decimal commas": "sep=;\n" + CSV.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "spaces and decimal commas": "Zoë Bob 1,5\nBob Cy 2,0\nCy Dee 1250,25\n",
    "thousands": CSV.replace("1250.25", '"1,250.25"'),
    "title and empty rows": "My survey,,\nExported,today,\n,,\n" + CSV + "\n,,\n",
    "shuffled columns": "id,WEIGHT , to,From\n1,1.5,Bob,Zoë\n2,2,Cy,Bob\n3,1250.25,Dee,Cy\n",
    "no header": CSV.partition("\n")[2],
    "own header": CSV.replace("Source,Target", "Caller,Callee"),
    "twin names": "n,geneA,geneB,weight\n1,Zoë,Bob,1.5\n2,Bob,Cy,2\n3,Cy,Dee,1250.25\n",
    "R": '"from" "to" "weight"\n"1" "Zoë" "Bob" 1.5\n"2" "Bob" "Cy" 2\n"3" "Cy" "Dee" 1250.25\n',
    "networkx": "Zoë Bob {'weight': 1.5}\nBob Cy {'weight': np.int64(2)}\nCy Dee {'weight': 1250.25}\n",
    "matrix with both margins": matrix(",Zoë,Bob,Cy,Dee", NAMES),
    "matrix with a title": "Contacts\n\n" + matrix("name,Zoë,Bob,Cy,Dee", NAMES),
    "matrix from R": matrix("Zoë,Bob,Cy,Dee", NAMES),
    "matrix with a header": matrix("Zoë,Bob,Cy,Dee"),
    "matrix with row names": matrix(None, NAMES),
    "matrix with capitals and remarks": matrix(",ZOË,BOB,CY,DEE", NAMES, ",note"),
    "shuffled with blanks": ",Bob,Zoë,Cy,Dee\nZoë,1.5,,,\nBob,,1.5,2,\nCy,2,,,1250.25\nDee,,,1250.25,",
}
NUMBERED = {
    "snap": (
        "# Nodes: 4\n# FromNodeId\tToNodeId\tw\n30\t40\t1250.25\n9\t20\t1.5\n20\t30\t2\n",
        [9, 20, 30, 40],
    ),
    "konect": ("% sym posweighted\n1 2\t1.5 99\n2 3\t2 99\n3 4\t1250.25 99\n3 4\t1250.25 98\n", [1, 2, 3, 4]),
    "savetxt": (
        "1.0e+00 2.0e+00 1.5\n2.0e+00 3.0e+00 2\n3.0 4 1250.25\n4 3 1250.25\n2 1 1.5\n3 2 2",
        [1, 2, 3, 4],
    ),
    "leading zeros": ("from,to,weight\n01,1,1.5\n1,2,2\n2,3,1250.25\n", ["01", "1", "2", "3"]),
    "pandas edges": (",source,target,weight\n0,0,1,1.5\n1,1,2,2\n2,2,3,1250.25\n", [0, 1, 2, 3]),
    "bare matrix": (matrix(), [0, 1, 2, 3]),
    "blank diagonal": (",1.5,0,0\n1.5,,2,0\n0,2,,1250.25\n0,0,1250.25,\n", [0, 1, 2, 3]),
    "pandas matrix": (matrix(",5,6,7,8", [5, 6, 7, 8]), [5, 6, 7, 8]),
    "pandas matrix without index": (matrix("0,1,2,3"), [0, 1, 2, 3]),
}


@pytest.mark.parametrize("name", [*NAMED, *NUMBERED])
def test_every_spelling_gives_the_same_network(save, name):
    content, labels = NUMBERED.get(name) or (NAMED[name], NAMES)
    network = read_network(save(content))
    assert (network.labels, weights(network)) == (labels, PATH)


TRIANGLE = "0 1 2\n1 0 3\n2 3 0\n"
LAPLACIAN = "1 -1 0 0\n-1 3 -2 0\n0 -2 5 -3\n0 0 -3 3\n"
COUNTING = "0 1 2 3\n1 0 5 0\n2 5 0 7\n3 0 7 0\n"


@pytest.mark.parametrize(
    ("text", "options", "first_row"),
    [
        (TRIANGLE, {"layout": "matrix"}, [0, 1, 2]),
        ("1 2 5\n2 3 6\n3 1 7\n", {"layout": "edges"}, [0, 5, 7]),
        ("1 2 5 0\n2 3 6 0\n", {"layout": "edges"}, [0, 5, 0]),
        (LAPLACIAN, {"layout": "laplacian"}, [0, 1, 0, 0]),
        (COUNTING, {"header": True}, [0, 5, 0]),
        (COUNTING, {"header": False}, [0, 1, 2, 3]),
        ("Caller,Callee\na,b\nb,c\n", {"header": True}, [0, 1, 0]),
        ("a b 1\na b 3\n", {"repeats": "sum"}, [0, 4]),
        ("a b 1\nb a 3\n", {"repeats": "mean"}, [0, 2]),
        ("a b 1\nb a 3\n", {"repeats": "max"}, [0, 3]),
        ("a b 1\nb a 3\na c 8\n", {"symmetrize": True}, [0, 2, 4]),
        ("% asym\n1 2 4\n", {"symmetrize": "true"}, [0, 2]),
        ("# Directed graph\n1 2\n2 1\n1 3\n", {"symmetrize": True, "weighted": "false"}, [0, 1, 1]),
        ("Source,Target,Type\na,b,Undirected\na,c,Directed\n", {"symmetrize": True}, [0, 1, 0.5]),
        ("from;to;weight\na;b;1.250\n", {"decimal": ","}, [0, 1250]),
        ("from\tto\tweight\na\tb\t1,250\n", {"decimal": ","}, [0, 1.25]),
        (
            "p,q,r\n7,1,2\n8,1,3\n9,2,3\n6,3,4\n",
            {"source": "Q", "target": "r", "weighted": False},
            [0, 1, 1, 0],
        ),
        ("x y 1\na b 2\nb c 3\n", {"largest_component": True}, [0, 2, 0]),
        ("a b n/a\nb c 1\na c 0\n", {"weighted": False}, [0, 1, 0]),
        ("a b -1\nb c 1\n", {"weighted": False}, [0, 1, 0]),
    ],
)
def test_a_refusal_names_the_argument_that_decides(save, text, options, first_row):
    with pytest.raises(ValueError, match=f"{next(iter(options))}="):
        read_network(save(text))
    assert weights(read_network(save(text), **options))[0] == first_row


@pytest.mark.parametrize(
    ("content", "message", "options", "labels", "total"),
    [
        (CSV.encode("cp1252"), "encoding=", {"encoding": "cp1252"}, NAMES, 1253.75),
        ("я,ты\nты,он".encode("cp1251"), "encoding=", {"encoding": "cp1251"}, ["я", "ты", "он"], 2),
        ("from,to,km\na,b,7\n", "weight='km'", {"weight": "km"}, ["a", "b"], 7),
        ("a,b\n#c,b\n", "comments=", {"comments": ""}, ["a", "b", "#c"], 2),
        ("a b\nb a\nb c\n", "symmetrize=True", {"symmetrize": True}, ["a", "b", "c"], 2),
    ],
)
def test_a_guess_is_announced_and_can_be_settled(save, content, message, options, labels, total):
    with pytest.warns(UserWarning, match=message):
        read_network(save(content))
    network = read_network(save(content), **options)
    assert (network.labels, network.adjacency.sum() / 2) == (labels, total)


def test_western_code_page_needs_no_argument(save):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read_network(save(CSV.encode("cp1252"))).labels == NAMES


def test_near_spellings_are_pointed_out(save):
    with pytest.warns(UserWarning, match="'Bob' and 'BOB'"):
        assert len(read_network(save("a,Bob\na,BOB\n"))) == 3


def test_self_loops_are_dropped(save):
    with pytest.warns(UserWarning, match="1 self-loops"):
        assert weights(read_network(save("a a 5\na b 2\n"))) == [[0, 2], [2, 0]]


def test_bipartite_sides_are_numbered_apart(save):
    assert read_network(save("% bip unweighted\n1 1\n2 1\n")).labels == ["L1", "R1", "L2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("Source,Target\n", "no rows"),
        (CSV + "Total,,9\n", "Line 5 lacks"),
        (CSV + "Dee,Eve\n", "Line 5 has 2 cells"),
        (CSV + '"Dee,Eve,1\nEve,Bob,1\n', "quotes"),
        (CSV.replace(",2", ",#N/A"), r"'#N/A' \(line 3\)"),
        ("0,1.5,NaN,4\n1.5,0,2,3\n0,2,0,1\n4,3,1,0\n", r"'NaN' \(line 1\)"),
        (matrix(",Zoë,Bob,Cy,Eve", NAMES), "'Dee', 'Eve'"),
        (matrix(",Zoë,Bob,Cy,Dee", NAMES).rpartition("Dee")[0], "fails for 'Dee'"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1\n", "neither a square matrix"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(save, text, message):
    with pytest.raises(ValueError, match=message):
        read_network(save(text))


@pytest.mark.parametrize("options", [{"symmetrize": "maybe"}, {"layout": "list"}, {"weight": "mass"}])
def test_a_wrong_argument_is_named(save, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read_network(save(CSV), **options)


def test_too_many_numbered_nodes_are_refused_before_the_rows_are_split(save):
    path = save("# pairs\n" + "".join(f"{2 * i},{2 * i + 1}\n" for i in range(50_001)) + '"an open quote')
    with pytest.raises(ValueError, match="100,000 nodes"):
        read_network(path)
