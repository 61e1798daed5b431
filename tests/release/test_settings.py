"""The stored outputs hold with other thread counts and other CPU instructions."""

import platform

import pytest

from tests.book.notebooks import NOTEBOOKS, ROOT

THREADS = ("CROSSPARSE_THREADS", "NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
OLD_CORE = "Nehalem" if platform.machine().lower() in ("x86_64", "amd64") else "ARMV8"
# A run of the whole book is slow, so each changes two things. Either would show in the outputs.
SETTINGS = {
    "one-thread-generic-cpu": dict.fromkeys(THREADS, "1") | {"NUMBA_CPU_NAME": "generic"},
    "two-threads-other-blas": dict.fromkeys(THREADS, "2") | {"OPENBLAS_CORETYPE": OLD_CORE},
}
GROUPS = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in SETTINGS]


@pytest.fixture(scope="module", params=GROUPS)
def setting(request, tmp_path_factory) -> dict[str, str]:
    """The chapters share a cache, which holds only what was computed under this setting."""
    return SETTINGS[request.param] | {"CROSSPARSE_CACHE": str(tmp_path_factory.mktemp("cache"))}


@pytest.mark.parametrize("chapter", NOTEBOOKS)
def test_the_outputs_stay_the_same(setting, chapter, environment, nbval):
    environment.update(setting)
    result = nbval(ROOT, NOTEBOOKS[chapter])
    assert result.returncode == 0, result.stdout + result.stderr
