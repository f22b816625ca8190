"""The seal that every proved value needs. import-linter lets only `certify` import it, so nothing else can make one."""

from dataclasses import InitVar, dataclass, field

SEAL = object()


@dataclass(frozen=True, eq=False)
class Sealed:
    """A value that a check in `certify` has made. `dataclasses.replace` needs the seal too, so it cannot be altered."""

    seal: InitVar[object] = field(kw_only=True)

    def __post_init__(self, seal: object) -> None:
        if seal is not SEAL:
            raise TypeError(f"Only explorer.relaxation.certify can make a {type(self).__name__}.")
