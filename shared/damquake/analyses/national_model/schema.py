"""A published source model that a study builds on."""

from typing import Annotated, Any, ClassVar

from pydantic import Field, model_validator

from damquake.schema.base import FromFile


class NationalModelSection(FromFile):
    """A USGS model. Its sources and GMMs are added to the study's own."""

    file_reader: ClassVar[str] = "damquake.analyses.national_model.inputs:attach"
    file_key: ClassVar[str] = "folder"

    folder: str | None = None
    """The folder of one region, or of several. The client replaces it with the digest."""
    digest: Annotated[str, Field(pattern="^[0-9a-f]{64}$")] | None = None
    """The SHA-256 under which the parsed model is kept, here or on a server."""
    exclude: tuple[str, ...] = ()
    """Sources to leave out, by name; * stands for any text, as in 'Wasatch*'."""

    @model_validator(mode="before")
    @classmethod
    def _folder_is_its_file(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("folder") is not None:
            if given.get("file") is not None:
                raise ValueError("give folder alone, and remove file.")
            return {key: value for key, value in given.items() if key != "folder"} | {
                "file": given["folder"]
            }
        return given
