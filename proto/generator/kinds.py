"""How each kind of parameter travels, and the C that the client runs for it. decoding.py has the worker's side.

In the templates, {p} is the parameter's name, {e} the size of its element, {slot} its place among the call's blobs,
{0}, {1}... the kind's arguments and {all} all of them.
"""
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    note: str = ""  # Before the call is written.
    scalar: str = ""  # The value for the fixed part of the call...
    wire_type: str = ""  # ...and its type there, if not the parameter's own.
    blob: str = ""  # The struct tgl_blob for the variable part.
    receive: str = ""  # After the reply.
    is_download: bool = False  # The driver's call is a loop's body; with a pack buffer, nothing waits.


BYTES = "tgl_bytes({0}, {e})"
ARRAY = "tgl_blob_array(ctx, {slot}, {p}, " + BYTES + ")"
BULK = "tgl_blob_bulk(ctx, {slot}, {p}, " + BYTES + ")"
HANDLE = "(uint32_t)TGL_MIN((uintptr_t){p}, UINT32_MAX)"
RECEIVE = "tgl_reply_copy(ctx, {p}, " + BYTES + ")"


def download(bound: str = "UINT64_MAX") -> Kind:
    return Kind(blob="tgl_blob_destination(ctx, {p})", receive="tgl_reply_scatter(ctx, {p}, " + bound + ")",
                is_download=True)


KINDS = {
    "value": Kind(scalar="{p}"),
    "name": Kind(scalar="{p}"),
    "claimed": Kind(note="tgl_name_claim(ctx, {0}, {p})", scalar="{p}"),
    "sync": Kind(scalar=HANDLE, wire_type="uint32_t"),
    "egl_image": Kind(scalar=HANDLE, wire_type="uint32_t"),
    "vertex_pointer": Kind(scalar="(uintptr_t){p}", wire_type="uint64_t"),
    "fixed": Kind(),
    "unsent": Kind(),
    "array": Kind(blob=ARRAY),
    "bulk": Kind(blob=BULK),
    "contents": Kind(blob=BULK),
    "vector": Kind(blob=ARRAY),
    "wide": Kind(blob="tgl_blob_wide(ctx, {slot}, {p}, {0})"),
    "names": Kind(blob=ARRAY),
    "new_names": Kind(note="tgl_names_choose(ctx, {1}, {0}, {p})", blob=ARRAY),
    "string": Kind(blob="tgl_blob_string(ctx, {slot}, {p}, {0})"),
    "strings": Kind(blob="tgl_blob_strings(ctx, {slot}, {p}, {0}, {1})"),
    "lengths": Kind(),
    "sourced": Kind(blob="tgl_blob_sourced(ctx, {slot}, {p}, {1}, " + BYTES + ")"),
    "index_lists": Kind(blob="tgl_blob_index_lists(ctx, {slot}, {p}, {all})"),
    "image": Kind(blob="tgl_blob_image(ctx, {slot}, {p}, &(struct tgl_image){{{all}}})"),
    "compressed": Kind(blob="tgl_blob_compressed(ctx, {slot}, {p}, &(struct tgl_compressed_image){{{all}}})"),
    "out": Kind(receive=RECEIVE),
    "out_text": Kind(scalar="{p} != NULL", wire_type="uint32_t", receive=RECEIVE),
    "out_data": Kind(receive=RECEIVE),
    "read_image": download("tgl_pack_extent(ctx, &(struct tgl_image){{{all}}})"),
    "read_texture": download(),
    "read_compressed": download(),
    "read_values": download("tgl_bytes({all})"),
}
