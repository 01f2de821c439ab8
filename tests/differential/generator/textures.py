"""Textures and samplers, and the transfer of pixels."""
import math

from generator import buffers
from generator.objects import BUFFER_SIZES, bind_to, life
from generator.rows import table, watch
from program import POOL_FLOATS, Out, Pool

# Enough for the largest image under the largest pixel store modes.
TRANSFER_SIZE = 1 << 17
FORMATS = [("RGBA8", "RGBA", "UNSIGNED_BYTE")] * 4 + [
    ("RGBA", "RGBA", "UNSIGNED_BYTE"), ("RGB", "RGB", "UNSIGNED_BYTE"), ("R8", "RED", "UNSIGNED_BYTE"),
    ("RGB565", "RGB", "UNSIGNED_SHORT_5_6_5"), ("RGBA8", "BGRA", "UNSIGNED_INT_8_8_8_8_REV"), ("R32F", "RED", "FLOAT"),
    ("LUMINANCE_ALPHA", "LUMINANCE_ALPHA", "UNSIGNED_BYTE"), ("RGBA8UI", "RGBA_INTEGER", "UNSIGNED_BYTE"),
    ("DEPTH_COMPONENT16", "DEPTH_COMPONENT", "UNSIGNED_SHORT"), ("RGB8", "RGB", "UNSIGNED_SHORT_4_4_4_4"),
    ("DEPTH24_STENCIL8", "DEPTH_STENCIL", "UNSIGNED_INT_24_8"), ("RGB16", "RGB", "UNSIGNED_SHORT")]
# The bytes in each block of 4 by 4 pixels. ETC2 is left out: Mesa 22 reads it back from uninitialised memory.
COMPRESSED_FORMATS = [("COMPRESSED_RGB_S3TC_DXT1_EXT", 8), ("COMPRESSED_RGBA_S3TC_DXT5_EXT", 16),
                      ("COMPRESSED_RED_RGTC1", 8), ("COMPRESSED_RGBA_BPTC_UNORM", 16)]
DIMENSIONS = {"TEXTURE_1D": 1, "TEXTURE_3D": 3, "TEXTURE_2D_ARRAY": 3, "TEXTURE_CUBE_MAP_ARRAY": 3}
SAMPLING = """TEXTURE_MIN_FILTER|TEXTURE_MAG_FILTER filter
TEXTURE_WRAP_S|TEXTURE_WRAP_T|TEXTURE_WRAP_R wrap
TEXTURE_MIN_LOD|TEXTURE_MAX_LOD|TEXTURE_LOD_BIAS|TEXTURE_MAX_ANISOTROPY number
TEXTURE_COMPARE_MODE NONE|COMPARE_REF_TO_TEXTURE|ONE
TEXTURE_COMPARE_FUNC compare
TEXTURE_SRGB_DECODE_EXT DECODE_EXT|SKIP_DECODE_EXT|ONE
TEXTURE_BORDER_COLOR unit|integer""".splitlines()
# With a base level beyond the last that a texture can have, Mesa 22's next upload reads past the texture's record.
TEXTURE_ONLY = """TEXTURE_BASE_LEVEL 0|1|2|3|4|0|1|-1
TEXTURE_MAX_LEVEL small
TEXTURE_SWIZZLE_R|TEXTURE_SWIZZLE_A|TEXTURE_SWIZZLE_RGBA swizzle
DEPTH_STENCIL_TEXTURE_MODE DEPTH_COMPONENT|STENCIL_INDEX|ONE
DEPTH_TEXTURE_MODE LUMINANCE|INTENSITY|ALPHA|RED|ONE
TEXTURE_PRIORITY unit
TEXTURE_IMMUTABLE_FORMAT|TEXTURE_IMMUTABLE_LEVELS|TEXTURE_TARGET bool""".splitlines()
# No program calls glGetTexLevelParameterfv, since Mesa writes rubbish when that fails.
BINDINGS = "TEXTURE_BINDING_2D TEXTURE_BINDING_3D TEXTURE_BINDING_CUBE_MAP TEXTURE_BINDING_2D_ARRAY"
IMAGE = "|".join("IMAGE_BINDING_" + part for part in "NAME NAME LEVEL LAYERED LAYER ACCESS FORMAT".split())


def parameter_table(objects, rows):
    types = "{f,i,fv,iv,iv,Iiv}"
    return table("\n".join(f"{noun}Parameter{types} {first} {row} -> Get{noun}Parameter{{f,i,i,Ii}}v $0 $1 ?"
                           for noun, first in objects for row in rows))


texture_parameters = parameter_table([("Tex", "texture_target"), ("Texture", "@texture")], SAMPLING + TEXTURE_ONLY)
sampler_parameters = parameter_table([("Sampler", "@sampler")], SAMPLING)
units = table(f"""
ActiveTexture texture_unit -> ACTIVE_TEXTURE, {BINDINGS}, SAMPLER_BINDING
BindTextureUnit index @texture|0 -> {BINDINGS}, Geti {BINDINGS.replace(' ', '|')} $0 ?
BindMultiTextureEXT texture_unit texture_target @texture|0 -> {BINDINGS}
BindTextures index 1|2 @texture*2 -> {BINDINGS}
BindSamplers index 1|2 @sampler*2 -> SAMPLER_BINDING, Geti SAMPLER_BINDING $0 ?
BindImageTexture index @texture|0 level bool small READ_ONLY|READ_WRITE RGBA8|R32F -> Geti {IMAGE} $0 ?
TexBuffer TEXTURE_BUFFER RGBA8|R32F @buffer|0 -> GetTexLevelParameteriv $0 0 level_pname ?
GenerateMipmap texture_target -> GetTexLevelParameteriv $0 level level_pname ?
""")
pixel_store = table("\n".join(f"PixelStore{{i,f}} PACK_{name}|UNPACK_{name} {values} -> Get $0 ?" for name, values in [
    ("ALIGNMENT", "1|2|4|8|1|3"), ("ROW_LENGTH", "0|9|13|16|-1"), ("IMAGE_HEIGHT", "0|9|12|-1"),
    ("SKIP_PIXELS", "0|1|3|-1"), ("SKIP_ROWS", "0|1|3|-1"), ("SKIP_IMAGES", "0|1|2"), ("SWAP_BYTES", "bool"),
    ("LSB_FIRST", "bool")]))


def pixels(builder, direction, data_type="UNSIGNED_BYTE", may_use_buffer=True):
    """The pointer of a transfer in the direction PACK or UNPACK: the app's memory, or an offset in a buffer."""
    target = f"PIXEL_{direction}_BUFFER"
    # To swap bytes Mesa 22 copies the image without what is skipped, and then skips that in the copy.
    if direction == "UNPACK" and all(builder.has_called(f"glPixelStore.*UNPACK_{mode}") for mode in ("SWAP", "SKIP")):
        builder.need_state("UNPACK_SWAP_BYTES", "=", 0)
    if builder.api != "es1":
        has_buffer = any(variable.kind == "buffer" for variable in builder.names.usable)
        if builder.chance(0.3) and has_buffer and may_use_buffer:
            buffers.bound(builder, target)
            # Mesa crashes when it compiles a bitmap from a buffer that it cannot read.
            if builder.names.context in builder.names.compiling:
                buffers.need_parameter(builder, target, "BUFFER_SIZE", "=", max(BUFFER_SIZES))
                buffers.need_parameter(builder, target, "BUFFER_MAPPED", "=", 0)
            return builder.pick([0, 0, 16, 3])
        if builder.chance(0.5):
            builder.call("BindBuffer", target, 0)
        builder.need_state(target + "_BINDING", "=", 0)
    if direction == "PACK":
        return Out(TRANSFER_SIZE)
    return Pool((POOL_FLOATS if data_type == "FLOAT" else 0) + builder.pick([0, 64, 128]))


def bound_image(builder):
    """Binds a texture, and gives the target of one of its images and their number of dimensions."""
    texture = builder.object("texture")
    bind_to(builder, "texture", texture.target, texture)
    target = "TEXTURE_CUBE_MAP_POSITIVE_Y" if texture.target == "TEXTURE_CUBE_MAP" else texture.target
    watch(builder, "GetTexLevelParameteriv $0 level level_pname ?", [target])
    return target, DIMENSIONS.get(target, 2)


def size_word(builder):
    """A list copies the pixels before any size is checked, so one that is too large would read past them."""
    return "1|2|4|5|8|0" if builder.names.context in builder.names.compiling else "size"


def image(builder):
    target, dimensions = bound_image(builder)
    internal, layout, data_type = builder.favourite("format", FORMATS)
    extent = f"{size_word(builder)} " * dimensions
    builder.call(f"TexImage{dimensions}D {target} level {internal} {extent} 0 {layout} {data_type}",
                 pixels(builder, "UNPACK", data_type))


def storage(builder):
    target, dimensions = bound_image(builder)
    builder.call(f"TexStorage{dimensions}D {builder.last['texture'].target} 1|1|2|9 sized_format size")
    watch(builder, "GetTexParameteriv $0 TEXTURE_IMMUTABLE_FORMAT|TEXTURE_IMMUTABLE_LEVELS ?", [target])


def sub_image(builder):
    target, dimensions = bound_image(builder)
    _, layout, data_type = builder.favourite("format", FORMATS)
    box = "corner " * dimensions + f"1|2|{size_word(builder)} " * dimensions
    builder.call(f"TexSubImage{dimensions}D {target} level {box} {layout} {data_type}",
                 pixels(builder, "UNPACK", data_type))


def download(builder):
    target, _ = bound_image(builder)
    _, layout, data_type = builder.favourite("format", FORMATS)
    builder.call(f"GetTexImage {target} level {layout} {data_type}", pixels(builder, "PACK"))


def compressed_image(builder):
    target, dimensions = bound_image(builder)
    internal, block_size = builder.favourite("compressed format", COMPRESSED_FORMATS)
    extent = [builder.pick([4, 4, 8, 5, 2]), builder.pick([4, 8, 3]), builder.pick([1, 2, 6])][:dimensions]
    size = block_size * math.prod((length + 3) // 4 for length in extent[:2]) * math.prod(extent[2:])
    size, extent = size + 8 * builder.is_bad(), " ".join(map(str, extent))
    whole = f"CompressedTexImage{dimensions}D {target} level {internal} {extent} 0 {size}"
    part = f"CompressedTexSubImage{dimensions}D {target} level {'0|0|4 ' * dimensions} {extent} {internal} {size}"
    # When Mesa 22 compiles a compressed image, it takes an offset in a buffer for a pointer.
    is_compiled = builder.names.context in builder.names.compiling
    builder.call(builder.pick([whole, whole, part]), pixels(builder, "UNPACK", may_use_buffer=not is_compiled))


def download_compressed(builder):
    target, _ = bound_image(builder)
    builder.call(f"GetCompressedTexImage {target} level", pixels(builder, "PACK"))


def need_read_buffer(builder):
    """In ES, Mesa crashes when it reads pixels and there is none."""
    if builder.api == "es2":
        builder.need_state("READ_BUFFER", "!", 0)


def read_pixels(builder):
    need_read_buffer(builder)
    _, layout, data_type = builder.favourite("format", FORMATS)
    # Pixels outside the surface are undefined, so this keeps to the one that always has them.
    if builder.api != "es1":
        builder.need_state("READ_FRAMEBUFFER_BINDING", "=", 0)
    builder.call(f"ReadPixels 0|5|30 0|5|30 1|3|8|0|-1 1|3|8 {layout} {data_type}", pixels(builder, "PACK"))


def draw_pixels(builder):
    pattern = builder.pick(["DrawPixels 3|8 3|8 RGBA|RGB UNSIGNED_BYTE", "Bitmap 5|8 3|8 0 0 2 1", "PolygonStipple"])
    builder.call(pattern, pixels(builder, "UNPACK"))
    if pattern == "PolygonStipple":
        builder.call("GetPolygonStipple", pixels(builder, "PACK"))


TEXTURES = [*life("texture"), image, image, storage, texture_parameters, texture_parameters, units, units, download]
COMPRESSED = [*life("texture")[1:3], compressed_image, compressed_image, compressed_image, download_compressed,
              download_compressed, download, image, pixel_store]
SAMPLERS = [*life("sampler"), sampler_parameters, sampler_parameters, units]
PIXELS = [life("texture")[0], pixel_store, pixel_store, pixel_store, image, image, sub_image, download, download,
          read_pixels, read_pixels, draw_pixels]
