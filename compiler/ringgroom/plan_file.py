"""Reads `plan.json`. The types of the Plan's fields are the file's schema."""

import sys
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ringgroom.documents import check_format, excerpt, parse_document
from ringgroom.errors import InputError
from ringgroom.instance import Instance, stored_instance
from ringgroom.plan import FORMAT, FORMAT_VERSION, Plan

_EXPECTED = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}
_field_types = cache(get_type_hints)


def parse_plan(content: bytes, place: str) -> Plan:
    """The plan as the file states it, not yet verified."""
    document = parse_document(content, place)
    check_format(document, FORMAT, FORMAT_VERSION, place)
    plan: Plan = _record(Plan, document, f"{place}: plan")
    return plan


def _record(kind: Any, value: object, place: str) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"{place} should be a JSON object, not {excerpt(value)}")
    values = {}
    for field in fields(kind):
        if field.name in value:
            wanted = _field_types(kind)[field.name]
            values[field.name] = _typed(wanted, value[field.name], f"{place}.{field.name}")
        elif field.default is MISSING and field.default_factory is MISSING:
            raise InputError(f'{place} has no "{field.name}"')
    return kind(**values)


def _typed(kind: Any, value: Any, place: str) -> Any:
    if kind in _EXPECTED:
        return _scalar(kind, value, place)
    if kind is Instance:
        return stored_instance(value, place)
    if is_dataclass(kind):
        return _record(kind, value, place)
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (UnionType, Union) and NoneType in parts:
        return None if value is None else _typed(parts[0], value, place)
    if origin is Literal and value in parts:
        return value
    if origin is tuple and isinstance(value, list) and (... in parts or len(value) == len(parts)):
        return tuple(_typed(parts[0], item, f"{place}[{k}]") for k, item in enumerate(value))
    if origin is Mapping and isinstance(value, dict):
        return {
            _scalar(str, k, place): _typed(parts[1], v, f"{place}.{k}") for k, v in value.items()
        }
    wanted = {Literal: " or ".join(map(str, parts)), tuple: "a list", Mapping: "a JSON object"}
    raise InputError(f"{place} should be {wanted[origin]}, not {excerpt(value)}")


def _scalar(kind: type, value: Any, place: str) -> Any:
    if kind in (int, float):
        finite = type(value) in (int, float) and abs(value) < sys.maxsize
        if finite and (kind is float or value == int(value)):
            return kind(value)
    elif type(value) is kind:
        return value.encode(errors="replace").decode() if isinstance(value, str) else value
    raise InputError(f"{place} should be {_EXPECTED[kind]}, not {excerpt(value)}")
