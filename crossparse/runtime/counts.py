"""The one check of a setting that counts something, such as epochs or the size of a sample."""

from numbers import Integral

from crossparse.runtime.errors import InputError


def check_count(value: object, name: str, least: int = 1) -> int:
    """Return `value` as an int, or refuse it if it is not a whole number from `least` up."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up, not {value!r}")
    return int(value)
