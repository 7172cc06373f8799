"""What sqlfluff finds under the package's name, by which the macros of macros/dialect/ call each other."""


def dialect(spark: str, duckdb: str) -> str:
    return spark


def lambda_of(names: str) -> str:
    return f"({names}) ->" if "," in names else f"{names} ->"


def base36_sha1_on_spark(text: str) -> str:
    return f"sha1({text})"


def _unused(text: str) -> str:
    return ""


named_for_duckdb = base36_sha1_on_duckdb = _unused
