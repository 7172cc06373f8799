"""Where the dbt project is: inside the installed package, or at the root of a checkout."""

from pathlib import Path

_SHIPPED = Path(__file__).parent / "dbt_project"
PROJECT_DIR = _SHIPPED if _SHIPPED.is_dir() else Path(__file__).parents[2]
