import click


@click.group()
def constraints() -> None:
    """x"""
