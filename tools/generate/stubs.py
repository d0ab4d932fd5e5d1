"""The Python modules that protoc makes of the contracts."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from grpc_tools import protoc

from tools.generate.proto_text import IMPORT_PREFIX

_PACKAGE = "damquake_services.generated"


def stubs_of(protos: Mapping[str, str]) -> dict[str, str]:
    """Both are the text of each file, by its name."""
    header = '"""Generated from proto/ by make generate. Do not edit."""\n'
    imports = (f"from {_PACKAGE} import {Path(name).stem}_pb2\n" for name in sorted(protos))
    stubs = {"__init__.py": header, "every_file.py": "".join([header, "\n", *imports])}
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, IMPORT_PREFIX)).mkdir(parents=True)
        for name, text in protos.items():
            (folder / name).write_text(text, "utf-8")
        sources = [IMPORT_PREFIX + name for name in sorted(protos)]
        if protoc.main(["protoc", f"-I{scratch}", f"--python_out={scratch}", *sources]):
            raise SystemExit("protoc refused the contracts, so nothing was written.")
        for path in folder.glob("*.py"):
            # protoc takes the Python package from the proto's, where the library already lives.
            code = path.read_text("utf-8")
            code = re.sub(r"(?m)^from damquake\.v1 ", "from damquake_services.generated ", code)
            stubs[path.name] = re.sub(
                r"'damquake\.v1\.(\w+_pb2)'", r"'damquake_services.generated.\1'", code
            )
    return stubs
