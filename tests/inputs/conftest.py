import io
import logging

import pytest

from ringgroom import read_instance
from ringgroom._base.errors import InputError


@pytest.fixture
def read(tmp_path, caplog):
    """Read text, bytes or a workbook from a file whose extension tells nothing."""

    def read_content(content, **options):
        path = tmp_path / "traffic.dat"
        if hasattr(content, "save"):
            content.save(buffer := io.BytesIO())
            content = buffer.getvalue()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        caplog.clear()
        with caplog.at_level(logging.INFO, "ringgroom"):
            return read_instance(path, **options)

    return read_content


@pytest.fixture
def refused(read):
    """Check that the content is refused, with the file's name and all of `words`."""

    def check(content, *words, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options)
        # The folder is named after the test, so the words are looked for only after it.
        _, name, message = str(caught.value).partition("traffic.dat")
        assert name
        for word in words:
            assert word in message

    return check
