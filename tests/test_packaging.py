import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]


def test_the_wheel_lists_every_package():
    found = {".".join(it.parent.relative_to(ROOT).parts) for it in ROOT.glob("interchange/**/*.py")}
    assert found <= set(SETTINGS["packages"])


def test_the_wheel_takes_every_data_file():
    for package, patterns in SETTINGS["package-data"].items():
        folder = ROOT / SETTINGS["package-dir"][package]
        data = {
            it for it in folder.rglob("*.*") if it.is_file() and it.suffix not in (".py", ".pyc")
        }
        assert data == {each for pattern in patterns for each in folder.glob(pattern)}
