"""The C that the worker runs for each kind of parameter. kinds.py explains the templates."""
from dataclasses import dataclass


@dataclass(frozen=True)
class Decoding:
    take: str = ""  # The value for the driver. A scalar is in {p}_sent.
    give: str = ""  # After the driver's call.


BYTES = "tgl_bytes({0}, {e})"
TAKE_ARRAY = "tgl_take_array(call, " + BYTES + ")"
MAP_NAME = "tgl_name_to_driver(call->context, {0}, {p}_sent)"
NEW_OUT = "tgl_out_new(call, {0}, {e})"
GIVE_OUT = "tgl_out_give(call, {p}, {0}, {e})"

DECODINGS = {
    "value": Decoding("{p}_sent"),
    "name": Decoding(MAP_NAME),
    "claimed": Decoding(MAP_NAME),
    "sync": Decoding("tgl_fence_to_driver(call, {p}_sent)"),
    "egl_image": Decoding("tgl_image_to_driver(call, {p}_sent)"),
    "vertex_pointer": Decoding("tgl_take_vertex_pointer(call, {p}_sent)"),
    "fixed": Decoding(),
    "unsent": Decoding("NULL"),
    "array": Decoding(TAKE_ARRAY),
    "bulk": Decoding(TAKE_ARRAY),
    "contents": Decoding("tgl_take_contents(call, " + BYTES + ")"),
    "vector": Decoding("tgl_take_vector(call, " + BYTES + ")"),
    "wide": Decoding("tgl_take_array(call, tgl_bytes({0}, 8))"),
    "names": Decoding("tgl_take_names(call, {1}, {0})"),
    "new_names": Decoding("tgl_take_new_names(call, {0})", "tgl_names_adopt(call, {1}, {0}, {p})"),
    "string": Decoding("tgl_take_string(call, {0})"),
    "strings": Decoding("tgl_take_strings(call, {0})"),
    "lengths": Decoding("call->string_lengths"),
    "sourced": Decoding("tgl_take_sourced(call, {1}, " + BYTES + ")"),
    "index_lists": Decoding("tgl_take_index_lists(call, {all})"),
    "image": Decoding("tgl_take_image(call, &(struct tgl_image){{{all}}})"),
    "compressed": Decoding("tgl_take_compressed(call, &(struct tgl_compressed_image){{{all}}})"),
    "out": Decoding(NEW_OUT, GIVE_OUT),
    "out_text": Decoding("{p}_sent ? " + NEW_OUT + " : NULL", GIVE_OUT),
    "out_data": Decoding("tgl_out_data_new(call, {0})", "tgl_out_data_give(call, {p}, {0}, {1})"),
    "read_image": Decoding("tgl_download_image(call, {all})"),
    "read_texture": Decoding("tgl_download_texture(call, {all})"),
    "read_compressed": Decoding("tgl_download_compressed(call, {all})"),
    "read_values": Decoding("tgl_download_values(call, {all})"),
}
