"""Other packages' types, told without importing those packages."""


def is_table(kind: type) -> bool:
    """Of pandas, Polars or Arrow."""
    return hasattr(kind, "columns")


def is_series(kind: type) -> bool:
    return hasattr(kind, "iloc") and not is_table(kind)


def is_open_file(kind: type) -> bool:
    return hasattr(kind, "read") or kind.__name__ == "_TemporaryFileWrapper"
