import pytest


@pytest.fixture
def table(tmp_path):
    """Writes scenarios.csv, beside tables in which n whole units of demand cost 3 n, up to 60."""
    folder = tmp_path / "in"
    folder.mkdir()
    (folder / "needs.csv").write_text("at,demand\n0,10\n1,10\n")
    (folder / "options.csv").write_text("name,start,end,cost,limit\nboth,0,2,3,60\nfirst,0,1,2,\n")

    def write(*lines):
        (folder / "scenarios.csv").write_text("\n".join(lines) + "\n")
        return folder / "scenarios.csv"

    return write
