"""The state of a context that is not in an object."""
from api import group
from generator.rows import table, watch

BLEND = "BLEND_SRC_RGB BLEND_DST_RGB BLEND_SRC_ALPHA BLEND_DST_ALPHA"
EQUATIONS = "BLEND_EQUATION_RGB BLEND_EQUATION_ALPHA"
STENCIL_TEST = "STENCIL_FUNC STENCIL_REF STENCIL_VALUE_MASK, STENCIL_BACK_FUNC STENCIL_BACK_REF STENCIL_BACK_VALUE_MASK"
STENCIL_OPS = ("STENCIL_FAIL STENCIL_PASS_DEPTH_FAIL STENCIL_PASS_DEPTH_PASS, "
               "STENCIL_BACK_FAIL STENCIL_BACK_PASS_DEPTH_FAIL STENCIL_BACK_PASS_DEPTH_PASS")
BLEND_QUERIES = f"{BLEND} BLEND_SRC BLEND_DST, Geti {BLEND.replace(' ', '|')} index ?"
EQUATION_QUERIES = f"{EQUATIONS}, Geti {EQUATIONS.replace(' ', '|')} index ?"
MATRICES = "MODELVIEW_MATRIX PROJECTION_MATRIX TEXTURE_MATRIX, MODELVIEW_MATRIX TRANSPOSE_MODELVIEW_MATRIX"
DEPTHS = "MODELVIEW_STACK_DEPTH PROJECTION_STACK_DEPTH TEXTURE_STACK_DEPTH"
RASTER = "CURRENT_RASTER_POSITION CURRENT_RASTER_POSITION_VALID CURRENT_RASTER_COLOR"
MATERIAL = "GetMaterial{f,i}v side AMBIENT|DIFFUSE|SPECULAR|EMISSION ?"
SETS_CURRENT_VALUE = (r"gl(((Secondary)?Color|Normal|(Multi)?TexCoord|VertexAttribI?)\d"
                      r"|FogCoord[fd]|Index[fi]|EdgeFlag\b)")

enables = table("""
{Enable,Disable} capability -> IsEnabled $0, Get $0 ?
Enable capability -> IsEnabled $0, Get $0 ?
{Enable,Disable} BLEND|SCISSOR_TEST -> IsEnabled $0, IsEnabledi $0 index
{Enable,Disable}i BLEND|SCISSOR_TEST|capability index -> IsEnabledi $0 $1, IsEnabled $0, Get $0 ?
""")

raster = table(f"""
BlendFunc factor -> {BLEND_QUERIES}
BlendFuncSeparate factor -> {BLEND_QUERIES}
BlendFunc{{,Separate}}i index factor -> {BLEND_QUERIES}
BlendEquation{{,Separate}} equation -> {EQUATION_QUERIES}
BlendEquation{{,Separate}}i index equation -> {EQUATION_QUERIES}
BlendColor unit -> BLEND_COLOR
ClearColor unit -> COLOR_CLEAR_VALUE
ClearDepth{{,f}} unit -> DEPTH_CLEAR_VALUE
ClearStencil integer -> STENCIL_CLEAR_VALUE
ClampColor CLAMP_READ_COLOR|CLAMP_VERTEX_COLOR|CLAMP_FRAGMENT_COLOR TRUE|FALSE|FIXED_ONLY -> Get $0 ?,
        COLOR_CLEAR_VALUE BLEND_COLOR FOG_COLOR ALPHA_TEST_REF
ColorMask bool -> COLOR_WRITEMASK, Geti COLOR_WRITEMASK index ?
ColorMaski index bool -> COLOR_WRITEMASK, Geti COLOR_WRITEMASK $0 ?
DepthFunc compare -> DEPTH_FUNC
DepthMask bool -> DEPTH_WRITEMASK
DepthRange{{,f}} unit -> DEPTH_RANGE, Geti DEPTH_RANGE index ?
DepthRangeIndexed index unit -> DEPTH_RANGE, Geti DEPTH_RANGE $0 ?
DepthRangeArrayv index 0|1|2 unit -> DEPTH_RANGE, Geti DEPTH_RANGE $0 ?
StencilFunc compare integer mask -> {STENCIL_TEST}
StencilFuncSeparate face compare integer mask -> {STENCIL_TEST}
StencilOp stencil_op -> {STENCIL_OPS}
StencilOpSeparate face stencil_op -> {STENCIL_OPS}
StencilMask mask -> STENCIL_WRITEMASK STENCIL_BACK_WRITEMASK
StencilMaskSeparate face mask -> STENCIL_WRITEMASK STENCIL_BACK_WRITEMASK
{{Viewport,Scissor}} position position extent -> VIEWPORT SCISSOR_BOX, Geti VIEWPORT|SCISSOR_BOX index ?
{{ViewportIndexedf,ScissorIndexed}} index position position extent|number -> VIEWPORT SCISSOR_BOX,
        Geti VIEWPORT|SCISSOR_BOX $0 ?
{{ViewportIndexedfv,ScissorIndexedv}} index extent -> VIEWPORT SCISSOR_BOX, Geti VIEWPORT|SCISSOR_BOX $0 ?
{{Viewport,Scissor}}Arrayv index 0|1|2 extent*8 -> VIEWPORT SCISSOR_BOX, Geti VIEWPORT|SCISSOR_BOX $0 ?
CullFace face -> CULL_FACE_MODE
FrontFace CW|CCW -> FRONT_FACE
PolygonMode face POINT|LINE|FILL -> POLYGON_MODE
PolygonOffset number -> POLYGON_OFFSET_FACTOR POLYGON_OFFSET_UNITS
LineWidth number -> LINE_WIDTH
PointSize number -> POINT_SIZE
PointParameter{{f,i,fv,iv}} POINT_SIZE_MIN|POINT_SIZE_MAX|POINT_FADE_THRESHOLD_SIZE number -> Get $0 ?
PointParameter{{f,i}}v POINT_DISTANCE_ATTENUATION number -> Get $0 ?
PointParameter{{f,i}} POINT_SPRITE_COORD_ORIGIN LOWER_LEFT|UPPER_LEFT|ONE -> Get $0 ?
LogicOp CLEAR|COPY|XOR|INVERT|SET|NAND -> LOGIC_OP_MODE
Hint hint FASTEST|NICEST|DONT_CARE -> Get $0 ?
SampleCoverage unit bool -> SAMPLE_COVERAGE_VALUE SAMPLE_COVERAGE_INVERT
SampleMaski 0|0|1 mask -> Geti SAMPLE_MASK_VALUE 0|1 ?
MinSampleShading unit -> MIN_SAMPLE_SHADING_VALUE
ProvokingVertex FIRST_VERTEX_CONVENTION|LAST_VERTEX_CONVENTION -> PROVOKING_VERTEX
ClipControl LOWER_LEFT|UPPER_LEFT NEGATIVE_ONE_TO_ONE|ZERO_TO_ONE -> CLIP_ORIGIN CLIP_DEPTH_MODE
PrimitiveRestartIndex integer -> PRIMITIVE_RESTART_INDEX
PatchParameteri PATCH_VERTICES small -> Get $0 ?
PatchParameterfv PATCH_DEFAULT_OUTER_LEVEL|PATCH_DEFAULT_INNER_LEVEL number -> Get $0 ?
ActiveTexture texture_unit -> ACTIVE_TEXTURE
VertexAttrib{{1f,2f,3d,4f,4s,4fv,4Nub,4Nsv}} attrib_index number -> GetVertexAttrib{{f,d,i}}v $0 CURRENT_VERTEX_ATTRIB ?
VertexAttribI4{{i,ui,iv}} attrib_index integer -> GetVertexAttribI{{i,ui}}v $0 CURRENT_VERTEX_ATTRIB ?
""")

fixed_function = table(f"""
AlphaFunc compare unit -> ALPHA_TEST_FUNC ALPHA_TEST_REF
ShadeModel FLAT|SMOOTH -> SHADE_MODEL
ClearAccum unit -> ACCUM_CLEAR_VALUE
ClearIndex number -> INDEX_CLEAR_VALUE
IndexMask mask -> INDEX_WRITEMASK
LineStipple integer mask -> LINE_STIPPLE_PATTERN LINE_STIPPLE_REPEAT
Color{{3,4}}{{f,d,fv,dv}} unit -> CURRENT_COLOR, {MATERIAL}
Color{{3,4}}{{b,ub,s,us,i,ui,ubv,sv,iv}} integer -> CURRENT_COLOR, {MATERIAL}
SecondaryColor3{{f,ub,dv,s}} unit|integer -> CURRENT_SECONDARY_COLOR
Normal3{{f,d,b,s,i,fv}} unit|integer -> CURRENT_NORMAL
TexCoord{{1,2,3,4}}{{f,i,dv}} number -> CURRENT_TEXTURE_COORDS
MultiTexCoord{{1,2,4}}{{f,s,fv}} TEXTURE0|TEXTURE1|TEXTURE7 number -> CURRENT_TEXTURE_COORDS
FogCoord{{f,d}} number -> CURRENT_FOG_COORD
Index{{f,i}} number -> CURRENT_INDEX
EdgeFlag bool -> EDGE_FLAG
{{Raster,Window}}Pos{{2,3}}{{f,i}} unit -> {RASTER}
Fog{{f,i,fv,iv}} FOG_DENSITY|FOG_START|FOG_END|FOG_INDEX number -> Get $0 ?
Fog{{f,i,fv,iv}} FOG_MODE LINEAR|EXP|EXP2|ONE -> Get $0 ?
Fog{{f,i}} FOG_COORD_SRC FOG_COORD|FRAGMENT_DEPTH|ONE -> Get $0 ?
Fog{{f,fv,fv,iv}} FOG_COLOR unit|integer -> Get $0 ?
Light{{f,fv,fv,iv}} light AMBIENT|DIFFUSE|SPECULAR unit|integer -> GetLight{{f,i}}v $0 $1 ?
Light{{f,i}}v light POSITION|SPOT_DIRECTION element -> GetLight{{f,i}}v $0 $1 ?
Light{{f,i,fv,iv}} light SPOT_EXPONENT|SPOT_CUTOFF|CONSTANT_ATTENUATION|LINEAR_ATTENUATION|QUADRATIC_ATTENUATION number
        -> GetLight{{f,i}}v $0 $1 ?
LightModel{{f,fv,iv}} LIGHT_MODEL_AMBIENT unit|integer -> Get $0 ?
LightModel{{f,i,fv,iv}} LIGHT_MODEL_LOCAL_VIEWER|LIGHT_MODEL_TWO_SIDE unit -> Get $0 ?
LightModel{{f,i}} LIGHT_MODEL_COLOR_CONTROL SINGLE_COLOR|SEPARATE_SPECULAR_COLOR|ONE -> Get $0 ?
Material{{f,i}}v face AMBIENT|DIFFUSE|SPECULAR|EMISSION|AMBIENT_AND_DIFFUSE unit -> {MATERIAL}
Material{{f,i,fv,iv}} face SHININESS number -> GetMaterial{{f,i}}v side $1 ?
Material{{f,i}}v face COLOR_INDEXES number -> GetMaterial{{f,i}}v side $1 ?
ColorMaterial face AMBIENT|DIFFUSE|EMISSION|AMBIENT_AND_DIFFUSE -> COLOR_MATERIAL_FACE COLOR_MATERIAL_PARAMETER,
        {MATERIAL}
{{Enable,Disable}} COLOR_MATERIAL -> {MATERIAL}
ClipPlane plane element -> GetClipPlane $0 ?
ClipPlanef plane element
TexEnv{{f,i,fv,iv}} TEXTURE_ENV TEXTURE_ENV_MODE MODULATE|REPLACE|DECAL|BLEND|ADD|COMBINE|ONE
        -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}}v TEXTURE_ENV TEXTURE_ENV_COLOR unit|integer -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} TEXTURE_ENV COMBINE_RGB|COMBINE_ALPHA REPLACE|ADD_SIGNED|INTERPOLATE|SUBTRACT|DOT3_RGB
        -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} TEXTURE_ENV SRC0_RGB|SRC2_RGB|SRC1_ALPHA TEXTURE|CONSTANT|PREVIOUS|PRIMARY_COLOR|TEXTURE1|BLEND
        -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} TEXTURE_ENV OPERAND0_RGB|OPERAND2_RGB|OPERAND1_ALPHA factor -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} TEXTURE_ENV RGB_SCALE|ALPHA_SCALE small -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} TEXTURE_FILTER_CONTROL TEXTURE_LOD_BIAS number -> GetTexEnv{{f,i}}v $0 $1 ?
TexEnv{{f,i}} POINT_SPRITE COORD_REPLACE bool -> GetTexEnv{{f,i}}v $0 $1 ?
MultiTexEnv{{f,i}}EXT texture_unit TEXTURE_ENV TEXTURE_ENV_MODE REPLACE|ADD -> GetTexEnv{{f,i}}v $1 $2 ?
TexGen{{f,i,d,iv}} coordinate TEXTURE_GEN_MODE OBJECT_LINEAR|EYE_LINEAR|SPHERE_MAP|NORMAL_MAP|REFLECTION_MAP
        -> GetTexGen{{f,i,d}}v $0 $1 ?
TexGen{{f,i,d}}v coordinate OBJECT_PLANE|EYE_PLANE element -> GetTexGen{{f,i,d}}v $0 $1 ?
PixelZoom element -> ZOOM_X ZOOM_Y
PixelTransfer{{f,i}} RED_SCALE|GREEN_BIAS|ALPHA_SCALE|DEPTH_BIAS|INDEX_SHIFT|INDEX_OFFSET|MAP_COLOR|MAP_STENCIL unit
        -> Get $0 ?
MapGrid1{{f,d}} small unit -> MAP1_GRID_DOMAIN MAP1_GRID_SEGMENTS
ActiveTexture{{,ARB}} texture_unit -> ACTIVE_TEXTURE, CURRENT_TEXTURE_COORDS
ClientActiveTexture texture_unit -> CLIENT_ACTIVE_TEXTURE
""")

matrices = table(f"""
MatrixMode matrix_mode -> MATRIX_MODE
ActiveTexture texture_unit -> TEXTURE_MATRIX
LoadIdentity -> {MATRICES}
{{Load,Mult}}{{,Transpose}}Matrix{{f,d}} element*16 -> {MATRICES}
{{Translate,Scale}}{{f,d}} element -> {MATRICES}
Rotate{{f,d}} angle element -> {MATRICES}
{{Ortho,Frustum}}{{,f}} -1|-2|0 1|3|0 -1|0.5 1|0.5 1|0.1|-1 10|1 -> {MATRICES}
{{Push,Push,Pop}}Matrix -> {MATRICES}, {DEPTHS}
Matrix{{Translate,Scale}}fEXT matrix_mode element -> {MATRICES}
Matrix{{Push,Pop,LoadIdentity}}EXT matrix_mode -> {MATRICES}, {DEPTHS}
""")

# Left out are the clock, the extensions, which TeleGL filters, and the app's own pointers.
ALL_PNAMES = [name for name in group("GetPName") if not name.endswith("_MATRIX") and not any(
    part in name for part in ("TIMESTAMP", "NUM_EXTENSIONS", "POINTER", "UUID", "LUID", "NODE_MASK", "_SGI", "_EXT"))]


def any_state(builder):
    pname = builder.pick(ALL_PNAMES)
    builder.call(f"Get {pname} ?")
    watch(builder, pname)


def stacks(builder):
    pattern = builder.pick(["PushAttrib attribute_bits", "PopAttrib", "PushAttrib attribute_bits", "PopAttrib",
                            "PushClientAttrib client_bits", "PopClientAttrib"])
    # If nothing has used a current value since it was set, Mesa 22 undoes its pop at the next flush, against the
    # specification. This call uses them all, in a display list too.
    if pattern == "PopAttrib" and builder.has_called(SETS_CURRENT_VALUE) and builder.has_called(
            "glPushAttrib.*(CURRENT|ALL_ATTRIB)"):
        builder.call("WindowPos2i 0 0")
    builder.call(pattern)
    if builder.chance(0.3):
        watch(builder, "ATTRIB_STACK_DEPTH CLIENT_ATTRIB_STACK_DEPTH")


def foreign_call(builder):
    """Calls a function that the API may lack."""
    api, builder.api = builder.api, None
    try:
        builder.pick([fixed_function, raster, matrices])(builder)
    finally:
        builder.api = api
