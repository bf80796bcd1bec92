"""Find the function that builds a model: a built-in one by its name, or the ``model`` of a user's Python file."""

import runpy
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

from ...systems.models import catalog, classics
from ...systems.models.model import Model
from .parameters import is_file

Builder = Callable[..., Model]
BUILT_IN: dict[str, Builder] = {
    builder.__name__: builder
    for builder in (
        catalog.chua,
        catalog.rossler,
        catalog.bernoulli,
        catalog.optoelectronic,
        catalog.lorenz,
        classics.stuart_landau,
        classics.kuramoto,
        classics.swing,
        classics.fitzhugh_nagumo,
        classics.hindmarsh_rose,
        classics.van_der_pol,
        classics.duffing,
        classics.logistic,
    )
}


def find_builder(name: Any, models: Mapping[str, Builder]) -> Builder:
    """Return the builder with that name. Naming a ``.py`` file is the request to run it."""
    if isinstance(name, str) and name in models:
        return models[name]
    if not str(name).endswith(".py"):
        raise ValueError(
            f"Unknown model {name!r}; choose from {', '.join(models)}. To add one, write a Python file with a function "
            "model(**options) that returns an hs.Model, and give its path, as in -p model my_model.py."
        )
    if not is_file(name):
        raise ValueError(
            f"There is no model file {str(name)!r} (looked for {Path(name).absolute()}); check the path."
        )
    with _faults_in(str(name)):
        builder = runpy.run_path(str(name), run_name="hetsync_model").get("model")
    if not callable(builder):
        raise ValueError(f"{name} must define a function model(**options) that returns an hs.Model.")

    @wraps(builder)
    def build(**options: Any) -> Model:
        with _faults_in(str(name)):
            model = builder(**options)
        if not isinstance(model, Model):
            raise ValueError(
                f"The function model() in {name} must return an hs.Model; got {type(model).__name__}."
            )
        return model

    return build


@contextmanager
def _faults_in(path: str) -> Iterator[None]:
    """Turn an error raised in the user's file into its line and cause."""
    try:
        yield
    except SyntaxError as error:
        raise ValueError(f"{error.filename}, line {error.lineno}: {error.msg}.") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path
        ]
        if not lines:  # the call itself did not fit
            raise
        raise ValueError(f"{path}, line {lines[-1]}: {type(error).__name__}: {error}") from None
