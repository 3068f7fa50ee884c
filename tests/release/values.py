"""The forms in which a record keeps arrays and JSON."""

import hashlib
import json

import numpy as np

# These hold sentences, which may be reworded. A `rule` of one word is a name, and counts.
_PROSE = {"rule", "interleaving_rule", "arithmetic", "amplitude"}
_LONGEST_LIST = 60


def digest(array, dtype=np.uint8):
    return hashlib.sha256(np.asarray(array, dtype).tobytes()).hexdigest()[:16]


def keys(value):
    """The keys at every depth and the type of each value. A null may come to hold anything."""
    if isinstance(value, dict):
        return {key: keys(each) for key, each in value.items()}
    if isinstance(value, list):
        return {"list of": keys(value[0]) if value else None}
    return {type(None): None, bool: "boolean", str: "text"}.get(type(value), "number")


def values(value, key=""):
    """The keys at every depth and the values, but only the type of prose and of times.

    A list of objects becomes a list for each key, so that keys may be added. A long list becomes
    its digest. A null must stay one.
    """
    if isinstance(value, dict):
        return {name: values(each, name) for name, each in value.items()}
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        names = dict.fromkeys(name for each in value for name in each)
        return {name: values([each.get(name) for each in value], name) for name in names}
    if key == "seconds" or (key in _PROSE and " " in str(value)):
        return keys(value)
    if isinstance(value, list):
        text = json.dumps(_rounded(value), sort_keys=True)
        if len(text) <= _LONGEST_LIST:
            return text
        return f"{len(value)} items, {hashlib.sha256(text.encode()).hexdigest()[:16]}"
    return "null" if value is None else _rounded(value)


def _rounded(value):
    """The last digits differ between processors and libraries."""
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return float(f"{value:.8g}") if isinstance(value, float) else value
