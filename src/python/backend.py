"""The build backend (PEP 517) that pip calls. It runs `make python` and packs the result.

The Makefile does the compilation, so setuptools is not required, and `pip install` needs no network
and no other package. The extension contains the library, so it does not depend on an installed
libpdist.
"""
from __future__ import annotations

import base64
import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

PACKAGE_ROOT = Path(__file__).resolve().parent
SOURCE_ROOT = PACKAGE_ROOT.parent.parent
HEADER = SOURCE_ROOT / "include/pdist/pdist.h"

METADATA = """\
Metadata-Version: 2.1
Name: pdist
Version: {version}
Summary: Exact analysis of randomized simplex pivot rules
License: MIT
Requires-Python: >=3.9
Classifier: Typing :: Typed
Description-Content-Type: text/markdown

{manual}"""

WHEEL = """\
Wheel-Version: 1.0
Generator: pdist
Root-Is-Purelib: false
Tag: {tag}
"""

ENTRY_POINTS = b"[console_scripts]\npdist = pdist.__main__:main\n"


class UnsupportedOperation(Exception):
    pass


def read_version() -> str:
    if not HEADER.exists():
        sys.exit(f"pdist: {HEADER} is missing. Install from a complete checkout, with pip 21.3 or "
                 "later; src/python alone is insufficient.")
    return str(re.findall(r'#define PDIST_VERSION "(.*)"', HEADER.read_text("utf-8"))[0])


def get_wheel_tag() -> str:
    python = "cp{}{}".format(*sys.version_info)
    system = sysconfig.get_platform()
    if system.startswith("macosx"):  # the extension targets only this OS version and architecture
        major, minor = platform.mac_ver()[0].split(".")[:2]
        system = f"macosx-{major}.{minor if major == '10' else 0}-{platform.machine()}"
    return f"{python}-{python}{sys.abiflags}-" + re.sub(r"[-.]", "_", system)


def run_make(build_directory: str) -> dict[str, bytes]:
    """Builds the package and returns its files. `build_directory` may be relative to SOURCE_ROOT.
    """
    command = ["make", "-s", f"-j{os.cpu_count() or 1}", f"PYTHON={sys.executable}",
               f"BUILD={build_directory}", "python"]
    environment = {name: value for name, value in os.environ.items() if name != "MAKEFLAGS"}
    try:
        subprocess.run(command, cwd=SOURCE_ROOT, env=environment, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"pdist: {error}\nThe package needs make, a C compiler, and the headers of GMP, "
                 "MPFR, zlib and Python. On Debian: build-essential libgmp-dev libmpfr-dev "
                 "zlib1g-dev python3-dev. On macOS: brew install gmp mpfr")
    files = {f"pdist/{path.name}": path.read_bytes()
             for pattern in ("*.py", "*.pyi", "py.typed")
             for path in (PACKAGE_ROOT / "pdist").glob(pattern)}
    extension = SOURCE_ROOT / build_directory / "python/pdist/_core.so"
    return {**files, "pdist/_core.so": extension.read_bytes()}


def build_package() -> dict[str, bytes]:
    """Returns the package files. A writable checkout keeps the objects for incremental builds."""
    if os.access(SOURCE_ROOT, os.W_OK):
        return run_make("build/pip")
    with tempfile.TemporaryDirectory() as build_directory:
        return run_make(build_directory)


def format_record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    stem = f"pdist-{read_version()}"
    manual = (SOURCE_ROOT / "docs/python.md").read_text(encoding="utf-8")
    files = {**dict(sorted(build_package().items())),
             f"{stem}.dist-info/METADATA": METADATA.format(version=read_version(),
                                                           manual=manual).encode(),
             f"{stem}.dist-info/WHEEL": WHEEL.format(tag=get_wheel_tag()).encode(),
             f"{stem}.dist-info/entry_points.txt": ENTRY_POINTS,
             f"{stem}.dist-info/LICENSE": (SOURCE_ROOT / "LICENSE").read_bytes()}
    record = f"{stem}.dist-info/RECORD"
    files[record] = ("".join(format_record_line(*file) for file in files.items())
                     + f"{record},,\n").encode()
    name = f"{stem}-{get_wheel_tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("sdist is not supported; use `make dist`, or build a wheel")
