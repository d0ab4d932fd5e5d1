"""Adds the fingerprints of new GMMs, releases and options: python -m tools.add_fingerprints

It never alters one that is there.
"""

from tests.gmm.fingerprints import FILE, HEADER, fingerprint, stored, variants


def add_missing():
    known = stored()
    added = {key: fingerprint(model) for key, model in variants() if key not in known}
    rows = [
        (*key, *(f"{x:.9f}" for x in numbers)) for key, numbers in sorted((known | added).items())
    ]
    FILE.write_text("".join(",".join(row) + "\n" for row in [HEADER, *rows]))
    print(f"{len(added)} added to {FILE.name}")


if __name__ == "__main__":
    add_missing()
