"""Another name for `Core`."""

from ..core import Core

DecoderCore = Core
