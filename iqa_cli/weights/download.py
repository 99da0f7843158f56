"""Downloading one file. This is iqa's only HTTP, and only `iqa weights get` uses it."""

import http.client
import urllib.error
import urllib.request
from collections.abc import Generator

from iqa_cli.errors import InputError
from iqa_cli.version import VERSION

SILENT_SECONDS = 60
"""How long a server may send nothing."""

_CHUNK_BYTES = 2**18


def chunks_of(url: str, most_bytes: int) -> Generator[bytes]:
    """The file at an address, piece by piece. Redirects are followed, and the usual proxy variables apply."""
    if not url.lower().startswith(("https://", "http://")):
        raise InputError("it is not an http or https address")
    try:
        request = urllib.request.Request(url, headers={"User-Agent": f"iqa/{VERSION}"})
        with urllib.request.urlopen(request, timeout=SILENT_SECONDS) as response:
            yield from _body_of(response, most_bytes)
    except InputError:
        raise
    except urllib.error.HTTPError as error:
        error.close()
        raise InputError(f"the server answered with the status {error.code}") from None
    except urllib.error.URLError as error:
        raise InputError(f"cannot be reached ({error.reason})") from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"the download failed ({error})") from None


def _body_of(response: http.client.HTTPResponse, most_bytes: int) -> Generator[bytes]:
    promised = response.length or 0
    received = 0
    while max(promised, received) <= most_bytes:
        chunk = response.read(_CHUNK_BYTES)
        if not chunk:
            if received < promised:
                raise InputError(f"the download was cut short, after {received:,} of {promised:,} bytes")
            return
        received += len(chunk)
        yield chunk
    raise InputError("it is larger than the published file")
