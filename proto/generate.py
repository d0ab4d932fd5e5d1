"""Generates services/damquake_services/generated from proto/. With --check, only compares."""

import re
import sys
import tempfile
from pathlib import Path

from grpc_tools import protoc

PROTO = Path(__file__).resolve().parent
GENERATED = PROTO.parent / "services" / "damquake_services" / "generated"


def generated_files() -> dict[str, str]:
    sources = sorted(path.relative_to(PROTO).as_posix() for path in PROTO.rglob("*.proto"))
    files = {"__init__.py": '"""Generated from proto/ by proto/generate.py. Do not edit."""\n'}
    with tempfile.TemporaryDirectory() as folder:
        if protoc.main(["protoc", f"-I{PROTO}", f"--python_out={folder}", *sources]):
            sys.exit("protoc failed")
        for path in Path(folder).rglob("*.py"):
            # protoc takes the Python package from the proto's, where the library already lives.
            code = path.read_text("utf-8")
            code = re.sub(r"(?m)^from damquake\.v1 ", "from damquake_services.generated ", code)
            files[path.name] = re.sub(
                r"'damquake\.v1\.(\w+_pb2)'", r"'damquake_services.generated.\1'", code
            )
    return files


def main() -> None:
    wanted = generated_files()
    present = {path.name: path.read_text("utf-8") for path in GENERATED.glob("*.py")}
    stale = sorted(name for name in wanted | present if wanted.get(name) != present.get(name))
    if sys.argv[1:] == ["--check"]:
        sys.exit(f"stale: {', '.join(stale)}. Run python proto/generate.py" if stale else 0)
    for name in stale:
        if name in wanted:
            (GENERATED / name).write_text(wanted[name], "utf-8", newline="\n")
        else:
            (GENERATED / name).unlink()


if __name__ == "__main__":
    main()
