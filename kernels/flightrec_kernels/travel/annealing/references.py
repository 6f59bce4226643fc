"""Passes a named tuple of arrays by its address.

Numba passes a tuple by value, seven words for each array. With the annealer's sixty arrays that took most of the time
of a move, and of the compilation. A reference has the tuple's attributes, and is valid until its maker returns.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, overload, register_model

Arrays = TypeVar("Arrays", bound=tuple)


def by_reference(arrays: Arrays) -> Arrays:
    """In Python a tuple is a reference already."""
    return arrays


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple]:
        return "reference", (self.target,)


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        member = reference.target[reference.target.fields.index(name)]
        return _Reference(member) if isinstance(member, types.BaseNamedTuple) else member


@lower_getattr_generic(_Reference)
def _member(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    member = reference.target[place]
    own_address = cgutils.gep_inbounds(builder, address, 0, place)
    if isinstance(member, types.BaseNamedTuple):
        return own_address
    return impl_ret_borrowed(context, builder, member, builder.load(own_address))


@intrinsic
def _address_of(_: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(arrays)(arrays), generate


@overload(by_reference, inline="always")  # so that the copy is in the caller's own frame
def _by_reference(arrays):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (they would differ from the lambda's)
    return lambda arrays: _address_of(arrays)
