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
ARRAY = "tgl_blob_array(&ctx->uploader, {slot}, {p}, " + BYTES + ")"
BULK = "tgl_blob_bulk(&ctx->uploader, {slot}, {p}, " + BYTES + ")"
HANDLE = "(uint32_t)TGL_MIN((uintptr_t){p}, UINT32_MAX)"
RECEIVE = "tgl_reply_copy(stream, {p}, " + BYTES + ")"


TEXTURE = "TGL_TEXTURE_AT({0}, {1}, {2}), {3}"
PREPARE_TEXTURE = "tgl_download_prepare_texture(ctx, " + TEXTURE + ")"


def download(bound: str, note: str = "") -> Kind:
    return Kind(note=note, blob="TGL_DOWNLOAD_DESTINATION(ctx, {p}, " + bound + ")", is_download=True,
                receive="tgl_reply_scatter(stream, {p}, tgl_size_min(room, " + bound + "))")


KINDS = {
    "value": Kind(scalar="{p}"),
    "name": Kind(scalar="{p}"),
    "claimed": Kind(note="tgl_object_claim(ctx, {0}, {p})", scalar="{p}"),
    "sync": Kind(scalar=HANDLE, wire_type="uint32_t"),
    "egl_image": Kind(scalar=HANDLE, wire_type="uint32_t"),
    "vertex_pointer": Kind(scalar="(uintptr_t){p}", wire_type="uint64_t"),
    "fixed": Kind(),
    "unsent": Kind(),
    "array": Kind(blob=ARRAY),
    "bulk": Kind(blob=BULK),
    "streamed": Kind(blob="tgl_blob_streamed(&ctx->uploader, {slot}, {p}, " + BYTES + ")"),
    "contents": Kind(blob=BULK),
    "vector": Kind(blob=ARRAY),
    "attributes": Kind(blob="tgl_blob_attributes(&ctx->uploader, {slot}, {p})"),
    "wide": Kind(blob="tgl_blob_wide(&ctx->uploader, {slot}, {p}, {0})"),
    "names": Kind(blob=ARRAY),
    "new_names": Kind(note="tgl_names_generate(ctx, {1}, {0}, {p})", blob=ARRAY),
    "string": Kind(blob="tgl_blob_string(&ctx->uploader, {slot}, {p}, {0})"),
    "strings": Kind(blob="tgl_blob_strings(&ctx->uploader, {slot}, {p}, {0}, {1})"),
    "lengths": Kind(),
    "sourced": Kind(blob="tgl_upload_sourced(ctx, {slot}, {p}, {1}, " + BYTES + ")"),
    "index_lists": Kind(blob="tgl_upload_index_lists(ctx, {slot}, {p}, {all})"),
    "image": Kind(blob="tgl_upload_image(ctx, {slot}, {p}, &(struct tgl_image){{{all}}})"),
    "compressed": Kind(blob="tgl_upload_compressed(ctx, {slot}, {p}, &(struct tgl_compressed_image){{{all}}})"),
    "out": Kind(receive=RECEIVE),
    "out_text": Kind(scalar="{p} != NULL", wire_type="uint32_t", receive=RECEIVE),
    "out_data": Kind(receive=RECEIVE),
    "read_image": download("tgl_download_extent(ctx, &(struct tgl_image){{{all}}})"),
    "read_texture": download("tgl_download_texture_extent(ctx, " + TEXTURE + ", {4}, {5})", PREPARE_TEXTURE),
    "read_compressed": download("tgl_download_compressed_extent(ctx, " + TEXTURE + ")", PREPARE_TEXTURE),
    "read_values": download("tgl_bytes({all})"),
}
