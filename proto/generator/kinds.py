"""How each kind of parameter travels: the C that each end runs for it.

In the templates, {p} is the parameter's name, {e} the size of its element, {slot} its place among the call's blobs,
{0}, {1}... the kind's arguments and {all} all of them.
"""
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    note: str = ""  # Client, before the call is written.
    scalar: str = ""  # Client: the value for the fixed part of the call...
    wire_type: str = ""  # ...and its type there, if not the parameter's own.
    blob: str = ""  # Client: the struct tgl_blob for the variable part.
    take: str = ""  # Worker: the value for the driver. A scalar is in {p}_sent.
    give: str = ""  # Worker, after the driver's call.
    receive: str = ""  # Client, after the reply.
    is_download: bool = False  # The driver's call is a loop's body; with a pack buffer, nothing waits.


BYTES = "tgl_bytes({0}, {e})"
ARRAY = "tgl_blob_array(ctx, {slot}, {p}, " + BYTES + ")"
TAKE_ARRAY = "tgl_take_array(call, " + BYTES + ")"
MAP_NAME = "tgl_name_to_driver(call->context, {0}, {p}_sent)"
HANDLE = "(uint32_t)TGL_MIN((uintptr_t){p}, UINT32_MAX)"
NEW_OUT = "tgl_out_new(call, {0}, {e})"
GIVE_OUT = "tgl_out_give(call, {p}, {0}, {e})"
RECEIVE = "tgl_reply_copy(ctx, {p}, " + BYTES + ")"


def download(plan: str, bound: str = "UINT64_MAX") -> Kind:
    return Kind(blob="tgl_blob_destination(ctx, {p})", take=plan + "(call, {all})",
                receive="tgl_reply_scatter(ctx, {p}, " + bound + ")", is_download=True)


KINDS = {
    "value": Kind(scalar="{p}", take="{p}_sent"),
    "name": Kind(scalar="{p}", take=MAP_NAME),
    "claimed": Kind(note="tgl_name_claim(ctx, {0}, {p})", scalar="{p}", take=MAP_NAME),
    "sync": Kind(scalar=HANDLE, wire_type="uint32_t", take="tgl_fence_to_driver(call, {p}_sent)"),
    "egl_image": Kind(scalar=HANDLE, wire_type="uint32_t", take="tgl_image_to_driver(call, {p}_sent)"),
    "vertex_pointer": Kind(scalar="(uintptr_t){p}", wire_type="uint64_t",
                           take="tgl_take_vertex_pointer(call, {p}_sent)"),
    "fixed": Kind(),
    "unsent": Kind(take="NULL"),
    "array": Kind(blob=ARRAY, take=TAKE_ARRAY),
    "bulk": Kind(blob="tgl_blob_bulk(ctx, {slot}, {p}, " + BYTES + ")", take=TAKE_ARRAY),
    "contents": Kind(blob="tgl_blob_bulk(ctx, {slot}, {p}, " + BYTES + ")",
                     take="tgl_take_contents(call, " + BYTES + ")"),
    "vector": Kind(blob=ARRAY, take="tgl_take_vector(call, " + BYTES + ")"),
    "wide": Kind(blob="tgl_blob_wide(ctx, {slot}, {p}, {0})", take="tgl_take_array(call, tgl_bytes({0}, 8))"),
    "names": Kind(blob=ARRAY, take="tgl_take_names(call, {1}, {0})"),
    "new_names": Kind(note="tgl_names_choose(ctx, {1}, {0}, {p})", blob=ARRAY, take="tgl_take_new_names(call, {0})",
                      give="tgl_names_adopt(call, {1}, {0}, {p})"),
    "string": Kind(blob="tgl_blob_string(ctx, {slot}, {p}, {0})", take="tgl_take_string(call, {0})"),
    "strings": Kind(blob="tgl_blob_strings(ctx, {slot}, {p}, {0}, {1})", take="tgl_take_strings(call, {0})"),
    "lengths": Kind(take="call->string_lengths"),
    "sourced": Kind(blob="tgl_blob_sourced(ctx, {slot}, {p}, {1}, " + BYTES + ")",
                    take="tgl_take_sourced(call, {1}, " + BYTES + ")"),
    "index_lists": Kind(blob="tgl_blob_index_lists(ctx, {slot}, {p}, {all})", take="tgl_take_index_lists(call, {all})"),
    "image": Kind(blob="tgl_blob_image(ctx, {slot}, {p}, &(struct tgl_image){{{all}}})",
                  take="tgl_take_image(call, &(struct tgl_image){{{all}}})"),
    "compressed": Kind(blob="tgl_blob_compressed(ctx, {slot}, {p}, &(struct tgl_compressed_image){{{all}}})",
                       take="tgl_take_compressed(call, &(struct tgl_compressed_image){{{all}}})"),
    "out": Kind(take=NEW_OUT, give=GIVE_OUT, receive=RECEIVE),
    "out_text": Kind(scalar="{p} != NULL", wire_type="uint32_t", take="{p}_sent ? " + NEW_OUT + " : NULL",
                     give=GIVE_OUT, receive=RECEIVE),
    "out_data": Kind(take="tgl_out_data_new(call, {0})", give="tgl_out_data_give(call, {p}, {0}, {1})",
                     receive=RECEIVE),
    "read_image": download("tgl_download_image", "tgl_pack_extent(ctx, &(struct tgl_image){{{all}}})"),
    "read_texture": download("tgl_download_texture"),
    "read_compressed": download("tgl_download_compressed"),
    "read_values": download("tgl_download_values", "tgl_bytes({all})"),
}
