import gc

# Compiling kernels and importing make millions of lasting objects, which the collector would scan again and again.
gc.set_threshold(100_000, 20, 100)

SLOW_FOLDERS = ("paper", "notebooks", "answers", "release", "browser", "cli")


def pytest_collection_modifyitems(items):
    """Start with the slow files, so that the workers finish together."""
    ranks = {name: rank for rank, name in enumerate(SLOW_FOLDERS)}
    items.sort(key=lambda item: ranks.get(item.path.parent.name, len(ranks)))
