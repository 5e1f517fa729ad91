"""Flow, weather, load and price files, read from their bytes.

Every format takes one path, so each accepts the same ways of saving: `unpack`, `splitting`,
`header`, `stations`, `stated`, a recogniser in `agencies` or `weather_formats` or else `wide`, then
`series`, `duration` or `weather`. Those draw on `stamps`, `numbers`, `timeline` and `units`, and
`quality` has the last word.
"""

from hybrid_core.inputs.readers.read import read_record
from hybrid_core.inputs.readers.summary import summarise

__all__ = ["read_record", "summarise"]
