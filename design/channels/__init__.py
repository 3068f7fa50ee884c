"""What lies between the codeword and the decoder, one channel a file."""

from ..codes.code import Code
from ..support.seams import implementation
from .channel import Channel as Channel
from .model import AWGN, ChannelModel


def channel_for(code: Code, model: ChannelModel = AWGN) -> Channel:
    channel: Channel = implementation(__name__, model.name)(code.rate, model)
    return channel
