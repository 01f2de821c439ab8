"""The C that the worker runs for each kind of parameter. kinds.py explains the templates."""
from dataclasses import dataclass


@dataclass(frozen=True)
class Decoding:
    take: str = ""  # The value for the driver. A scalar is in {p}_sent.
    give: str = ""  # After the driver's call.


BYTES = "tgl_bytes({0}, {e})"
TAKE_ARRAY = "tglr_take_array(call, " + BYTES + ")"
MAP_NAME = "tglr_name_to_driver(call->context, {0}, {p}_sent)"
NEW_OUT = "tglr_out_new(call, {0}, {e})"
GIVE_OUT = "tglr_out_give(call, {p})"

DECODINGS = {
    "value": Decoding("{p}_sent"),
    "name": Decoding(MAP_NAME),
    "claimed": Decoding("tglr_name_claim(call, {0}, {p}_sent)"),
    "sync": Decoding("tglr_fence_to_driver(call, {p}_sent)"),
    "egl_image": Decoding("tglr_image_to_driver(call, {p}_sent)"),
    "vertex_pointer": Decoding("tglr_take_vertex_pointer(call, {p}_sent)"),
    "fixed": Decoding(),
    "unsent": Decoding("NULL"),
    "array": Decoding(TAKE_ARRAY),
    "bulk": Decoding(TAKE_ARRAY),
    "streamed": Decoding(TAKE_ARRAY),
    "contents": Decoding("tglr_take_contents(call, " + BYTES + ")"),
    "vector": Decoding("tglr_take_vector(call, " + BYTES + ")"),
    "attributes": Decoding("tglr_take_attributes(call)"),
    "wide": Decoding("tglr_take_array(call, tgl_bytes({0}, 8))"),
    "names": Decoding("tglr_take_names(call, {1}, {0})"),
    "new_names": Decoding("tglr_take_new_names(call, {0})"),
    "string": Decoding("tglr_take_string(call, {0})"),
    "strings": Decoding("tglr_take_strings(call, {0})"),
    "lengths": Decoding("call->string_lengths"),
    "sourced": Decoding("tglr_take_sourced(call, {1}, " + BYTES + ")"),
    "index_lists": Decoding("tglr_take_index_lists(call, {all})"),
    "image": Decoding("tglr_take_image(call, &(struct tgl_image){{{all}}})"),
    "compressed": Decoding("tglr_take_compressed(call, &(struct tgl_compressed_image){{{all}}})"),
    "out": Decoding(NEW_OUT, GIVE_OUT),
    "out_text": Decoding("{p}_sent ? " + NEW_OUT + " : NULL", GIVE_OUT),
    "out_data": Decoding("tglr_out_data_new(call, {0})", "tglr_out_data_give(call, {p}, {0}, {1})"),
    "read_image": Decoding("tglr_download_image(call, {all})"),
    "read_texture": Decoding("tglr_download_texture(call, {all})"),
    "read_compressed": Decoding("tglr_download_compressed(call, {all})"),
    "read_values": Decoding("tglr_download_values(call, {all})"),
}
