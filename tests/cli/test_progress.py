from mincover.cli.progress import COMPILING, announcing
from mincover.runtime.setup import SETUP


def test_compiling_is_announced_once_on_standard_error(capsys):
    with announcing():
        SETUP.on_compile()
        SETUP.on_compile()
    assert capsys.readouterr() == ("", COMPILING + "\n")
    assert SETUP.on_compile is None
