"""Where a portfolio's report and store are, unless the user says."""

from pathlib import Path


def output_folder(config: str | Path, out: str | Path | None = None) -> Path:
    """reports/NAME: after the config's file, or after its folder if that file is portfolio.yaml."""
    config = Path(config)
    name = config.absolute().parent.name if config.stem == "portfolio" else config.stem
    return Path(out or Path("reports") / name)


def store_of(config: str | Path, out: str | Path | None = None, db: str | Path | None = None) -> Path:
    return Path(db or output_folder(config, out) / "portfolio.duckdb")
