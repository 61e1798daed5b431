"""What all models share: scikit-learn's conventions, and saving as arrays and JSON."""

from collections.abc import Iterable
from typing import Any, ClassVar

from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from crossparse.formats.archive import read_archive, write_archive
from crossparse.runtime.counts import check_count
from crossparse.runtime.errors import InputError
from crossparse.runtime.files import FilePath


class Model(BaseEstimator):
    """Settings go in `__init__`, and what `fit` learns goes in attributes that end in `_`."""

    _kind: ClassVar[str]  # The class's name in model files. It never changes.

    def save(self, path: FilePath) -> None:
        """Write the fitted model to one file, which `crossparse.load` opens."""
        check_is_fitted(self)
        write_archive(_to_state(self), path)

    def _check_counts(self, **least: int) -> None:
        """Check the settings of these names, each against its least value."""
        for name, minimum in least.items():
            check_count(getattr(self, name), name, minimum)


def load_model(path: FilePath, classes: Iterable[type[Model]]) -> Any:
    """Open a model file whose model, and any models inside it, are of these classes."""
    state = read_archive(path)
    try:
        model = _from_state(state, {model._kind: model for model in classes})
    except (KeyError, TypeError, AttributeError) as error:
        cause = f"this release does not know part of the model ({error}): upgrade crossparse"
        raise InputError(cause, path) from error
    if not isinstance(model, Model):
        raise InputError("this is not a crossparse model", path)
    return model


def _to_state(value: Any) -> Any:
    if not isinstance(value, Model):
        return value
    if "_kind" not in vars(type(value)):
        raise InputError(f"a {type(value).__name__} cannot be saved: it would open as its parent")
    settings = value.get_params(deep=False)
    learned = {name: part for name, part in vars(value).items() if name.endswith("_")}
    return {
        "kind": value._kind,
        "settings": {name: _to_state(part) for name, part in settings.items()},
        "learned": {name: _to_state(part) for name, part in learned.items()},
    }


def _from_state(state: Any, classes: dict[str, type[Model]]) -> Any:
    if isinstance(state, list):
        return tuple(_from_state(part, classes) for part in state)
    if not isinstance(state, dict):
        return state
    settings = {name: _from_state(part, classes) for name, part in state["settings"].items()}
    model = classes[state["kind"]](**settings)
    for name, part in state["learned"].items():
        if not name.endswith("_") or name.startswith("_"):
            raise KeyError(name)
        setattr(model, name, _from_state(part, classes))
    return model
