SLOW_FOLDERS = ("paper", "notebooks", "answers", "browser", "cli")


def pytest_collection_modifyitems(items):
    """Start with the slow files, so that the workers finish together."""
    ranks = {name: rank for rank, name in enumerate(SLOW_FOLDERS)}
    items.sort(key=lambda item: ranks.get(item.path.parent.name, len(ranks)))
