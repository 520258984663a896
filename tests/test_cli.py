import socket

import pytest

from fractalwidgets.cli import copy_notebooks, main


def test_copying_the_notebooks_keeps_a_users_edits(tmp_path):
    (tmp_path / "start.ipynb").write_text("mine")
    copy_notebooks(tmp_path)
    assert (tmp_path / "start.ipynb").read_text() == "mine"
    assert (tmp_path / "dashboards" / "local.ipynb").exists()


def test_a_busy_or_impossible_port_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        for port, words in ((busy.getsockname()[1], "in use"), (70000, "not a port")):
            with pytest.raises(SystemExit):
                main(["--port", str(port)])
            assert words in capsys.readouterr().err
