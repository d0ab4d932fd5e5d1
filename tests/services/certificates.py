"""A certificate authority of the test's own."""

import shutil
import subprocess

import pytest

_NEW_KEY = "req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"


def certificates(folder, *names):
    """The files of an authority, and of a certificate for the names that it has signed."""
    if not shutil.which("openssl"):
        pytest.skip("install openssl")
    folder.mkdir()
    for arguments in (
        "-subj /CN=authority -keyout ca.key -out ca.crt -addext keyUsage=keyCertSign",
        "-subj /CN=damquake -keyout tls.key -out tls.crt -CA ca.crt -CAkey ca.key "
        f"-addext basicConstraints=CA:FALSE -addext subjectAltName={','.join(names)}",
    ):
        command = ["openssl", *_NEW_KEY.split(), *arguments.split()]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    files = {"ca_file": "ca.crt", "cert_file": "tls.crt", "key_file": "tls.key"}
    return {key: str(folder / name) for key, name in files.items()}
