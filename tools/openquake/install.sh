#!/usr/bin/env bash
# Installs OpenQuake, which the comparisons run, in an environment of its own: install.sh FOLDER
set -euo pipefail
requirements=$(dirname "$0")/requirements.txt

"${PYTHON:-python3}" -m venv --clear "$1"
folder=$(cd "$1" && pwd)
# Without --no-deps pip would build GDAL, which no hazard calculation uses.
"$folder/bin/python" -m pip install --quiet --no-deps --requirement "$requirements"

# It listens on loopback only, keeps a database of its own, and lets tests run side by side.
cat >"$folder/openquake.cfg" <<END
[distribution]
serialize_jobs = 0
[dbserver]
file = $folder/db.sqlite3
receiver_host = 127.0.0.1
END

# CI=1 keeps it from looking for a newer version. This first start also compiles its kernels.
CI=1 OQ_DATADIR=$folder/oqdata "$folder/bin/oq" engine --upgrade-db -y
