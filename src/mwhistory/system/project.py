"""Where the dbt project is: inside the installed package, or at the root of a checkout."""

from pathlib import Path

_SHIPPED = Path(__file__).parents[1] / "dbt_project"
IS_A_CHECKOUT = not _SHIPPED.is_dir()
PROJECT_DIR = Path(__file__).parents[3] if IS_A_CHECKOUT else _SHIPPED
