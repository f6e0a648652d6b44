"""pip is never asked for a compiled package on a platform that has no wheel of it."""

import tomllib
from itertools import product
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LISTED = [*PROJECT["dependencies"], *(line for extra in PROJECT["optional-dependencies"].values() for line in extra)]
REQUIREMENTS = {requirement.name: requirement for requirement in map(Requirement, LISTED)}

LINUX, LINUX_ARM = ("linux", "x86_64"), ("linux", "aarch64")
MAC, MAC_ARM, WINDOWS = ("darwin", "x86_64"), ("darwin", "arm64"), ("win32", "AMD64")
PLATFORMS = {LINUX, LINUX_ARM, MAC, MAC_ARM, WINDOWS}

# For the oldest version that we accept: the last Python 3 with wheels, and their platforms. goatd's fit any Python.
WHEELS = {
    "ortools": (14, PLATFORMS),
    "goatd": (99, {LINUX, MAC_ARM, WINDOWS}),
    "pyganak": (13, {LINUX, LINUX_ARM, MAC_ARM}),
    "pytoulbar2": (14, PLATFORMS - {WINDOWS}),
}


@pytest.mark.parametrize("name", WHEELS)
def test_a_package_is_required_exactly_where_it_has_a_wheel(name):
    marker, (last, platforms) = REQUIREMENTS[name].marker, WHEELS[name]
    pythons = [minor for minor in range(20) if f"3.{minor}" in SpecifierSet(PROJECT["requires-python"])]
    assert pythons[0] == 11
    for minor, (system, machine) in product(pythons, sorted(PLATFORMS)):
        place = {"python_version": f"3.{minor}", "sys_platform": system, "platform_machine": machine}
        assert (marker is None or marker.evaluate(place)) == (minor <= last and (system, machine) in platforms), place
