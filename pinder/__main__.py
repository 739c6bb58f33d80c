"""The `pinder` script. A worker of a batch may import it again, so it loads nothing until it is run."""


def start() -> None:
    """Run the command line."""
    from pinder import cli

    cli.start()


if __name__ == "__main__":
    start()
