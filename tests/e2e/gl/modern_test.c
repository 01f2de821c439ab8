/* Compute, direct state access, pipelines, subroutines, binaries and interface queries. */
#include <string.h>

#include "tests/e2e/programs/shaders.h"

static GLuint separable(GLenum stage, const char *source) {
    const GLuint program = glCreateShaderProgramv(stage, 1, &source);
    CHECK_THAT(tgl_test_program_integer(program, GL_LINK_STATUS), "%s", tgl_test_program_log(program));
    return program;
}

TGL_SCENARIO(modern, compute_writes_buffers_images_and_counters) {
    const GLuint program =
        separable(GL_COMPUTE_SHADER,
                  "#version 430\n"
                  "layout(local_size_x = 4) in; layout(binding = 1) buffer Squares { uint squares[]; };"
                  "layout(binding = 2, rgba8) uniform image2D image; layout(binding = 0) uniform atomic_uint runs;"
                  "void main() { uint i = gl_GlobalInvocationID.x; squares[i] = i * i; atomicCounterIncrement(runs);"
                  "  imageStore(image, ivec2(i, 0), vec4(i / 255.)); }");
    glUseProgram(program);
    CHECK_EQ(tgl_test_program_integer(program, GL_COMPUTE_WORK_GROUP_SIZE), 4);
    const GLuint squares = tgl_test_buffer(GL_SHADER_STORAGE_BUFFER, 32, (GLuint[8]){0});
    glBindBuffersBase(GL_SHADER_STORAGE_BUFFER, 0, 2, (GLuint[]){0, squares});
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, tgl_test_buffer(GL_ATOMIC_COUNTER_BUFFER, 4, (GLuint[]){0}));
    const GLuint texture = tgl_test_texture(8, 1, NULL);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 1);
    glBindImageTexture(2, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
    glDispatchCompute(1, 1, 1);
    tgl_test_buffer(GL_DISPATCH_INDIRECT_BUFFER, 16, (GLuint[]){0, 2, 1, 1});
    glDispatchComputeIndirect(4);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);

    CHECK_BYTES(glMapNamedBuffer(squares, GL_READ_ONLY), ((GLuint[]){0, 1, 4, 9, 16, 25, 36, 49}), 32);
    CHECK_EQ(*(GLuint *)glMapBuffer(GL_ATOMIC_COUNTER_BUFFER, GL_READ_ONLY), 12);
    GLuint texels[8];
    glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof texels, texels);
    CHECK_EQ(texels[7], 0x07070707);
    GLint bound = 0;
    glGetIntegeri_v(GL_SHADER_STORAGE_BUFFER_BINDING, 1, &bound);
    CHECK_EQ(bound, squares);
    glGetIntegeri_v(GL_IMAGE_BINDING_NAME, 2, &bound);
    CHECK_EQ(bound, texture);
}

TGL_SCENARIO(modern, direct_state_access) {
    GLuint buffers[2], array, textures[2], sampler, framebuffer;
    glCreateBuffers(2, buffers);
    glNamedBufferStorage(buffers[0], 8, (GLbyte[]){9, 9, -1, -1, 3, -1, -1, 3}, 0);
    glNamedBufferData(buffers[1], 3, (GLubyte[]){0, 1, 2}, GL_STATIC_DRAW);
    glCreateVertexArrays(1, &array);
    glVertexArrayVertexBuffer(array, 3, buffers[0], 2, 2);
    glVertexArrayAttribFormat(array, 0, 2, GL_BYTE, GL_FALSE, 0);
    glVertexArrayAttribBinding(array, 0, 3);
    glEnableVertexArrayAttrib(array, 0);
    glVertexArrayElementBuffer(array, buffers[1]);
    glCreateTextures(GL_TEXTURE_2D, 2, textures);
    glTextureStorage2D(textures[0], 1, GL_RGBA8, 1, 1);
    glTextureSubImage2D(textures[0], 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, "\0\xff\0");
    glTextureParameteriv(textures[0], GL_TEXTURE_SWIZZLE_RGBA, (GLint[]){GL_GREEN, GL_GREEN, GL_ZERO, GL_ONE});
    glTextureStorage2D(textures[1], 1, GL_RGBA8, 16, 16);
    glCreateSamplers(1, &sampler);
    glBindSamplers(5, 1, &sampler);
    glBindTextureUnit(5, textures[0]);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, textures[1], 0);
    CHECK_EQ(glCheckNamedFramebufferStatus(framebuffer, GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);

    const GLuint program = tgl_test_link_and_use(tgl_test_program(
        GLSL(
            330, layout(location = 0) in vec4 place; void main() { gl_Position = place; }),
        GLSL(
            330, uniform sampler2D image; out vec4 result; void main() { result = texture(image, vec2(0)); })));
    glProgramUniform1i(program, glGetUniformLocation(program, "image"), 5);
    glBindVertexArray(array);
    tgl_test_clear(BLUE);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, NULL);
    glBlitNamedFramebuffer(framebuffer, 0, 0, 0, 16, 16, 0, 0, 16, 16, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    CHECK_PIXEL(8, 8, YELLOW);
    CHECK_PIXEL(20, 20, BLUE);

    GLint name = 0;
    glGetNamedFramebufferAttachmentParameteriv(framebuffer, GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                                               &name);
    CHECK_EQ(name, textures[1]);
    CHECK_EQ(tgl_test_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), buffers[1]);
    glActiveTexture(GL_TEXTURE5);
    CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), textures[0]);
    CHECK_EQ(tgl_test_integer(GL_SAMPLER_BINDING), sampler);
    glClearTexImage(textures[0], 0, GL_RGBA, GL_UNSIGNED_BYTE, tgl_test_fenced("\xff\0\0\xff", 4));
    glCopyImageSubData(textures[0], GL_TEXTURE_2D, 0, 0, 0, 0, textures[1], GL_TEXTURE_2D, 0, 8, 8, 0, 1, 1, 1);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    CHECK_PIXEL(8, 8, RED);
}

TGL_SCENARIO(modern, pipelines_and_subroutines) {
    const GLuint vertex = separable(GL_VERTEX_SHADER, "#version 410\nout gl_PerVertex { vec4 gl_Position; };"
                                                      "void main() { gl_Position = " TGL_COVERING_POSITION "; }");
    const GLuint tinted = separable(GL_FRAGMENT_SHADER, SHOW_UNIFORM);
    const GLuint choosing =
        separable(GL_FRAGMENT_SHADER,
                  "#version 410\nsubroutine vec4 Pick(); subroutine uniform Pick pick; out vec4 result;"
                  "subroutine(Pick) vec4 red() { return vec4(1, 0, 0, 1); }"
                  "subroutine(Pick) vec4 blue() { return vec4(0, 0, 1, 1); } void main() { result = pick(); }");
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, vertex);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, tinted);
    glActiveShaderProgram(pipeline, tinted);
    glUniform4f(glGetUniformLocation(tinted, "tint"), 0, 1, 0, 1);
    CHECK_DRAWS(GREEN);
    GLint value = 0;
    glGetProgramPipelineiv(pipeline, GL_FRAGMENT_SHADER, &value);
    CHECK_EQ(value, tinted);
    CHECK_EQ(tgl_test_integer(GL_PROGRAM_PIPELINE_BINDING), pipeline);

    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, choosing);
    CHECK_EQ(glGetSubroutineUniformLocation(choosing, GL_FRAGMENT_SHADER, "pick"), 0);
    for (int i = 0; i < 2; i++) {
        GLuint index = glGetSubroutineIndex(choosing, GL_FRAGMENT_SHADER, i ? "red" : "blue"), chosen = 9;
        glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 1, &index);
        CHECK_DRAWS(i ? RED : BLUE);
        glGetUniformSubroutineuiv(GL_FRAGMENT_SHADER, 0, &chosen);
        CHECK_EQ(chosen, index);
    }
    GLint *compatible = tgl_test_fenced(NULL, 2 * sizeof(GLint));
    glGetActiveSubroutineUniformiv(choosing, GL_FRAGMENT_SHADER, 0, GL_COMPATIBLE_SUBROUTINES, compatible);
    CHECK_EQ(compatible[0] + compatible[1], 1);

    const GLuint broken = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, TGL_LIST("not GLSL"));
    CHECK_EQ(tgl_test_program_integer(broken, GL_LINK_STATUS), GL_FALSE);
    OBSERVE("%s", tgl_test_program_log(broken));
}

TGL_SCENARIO(modern, program_binaries) {
    const GLuint original = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_UNIFORM));
    CHECK(tgl_test_integer(GL_NUM_PROGRAM_BINARY_FORMATS) > 0);
    const GLint size = tgl_test_program_integer(original, GL_PROGRAM_BINARY_LENGTH);
    uint8_t *binary = tgl_test_fenced(NULL, size);
    GLsizei length = 0;
    GLenum format = 0;
    glGetProgramBinary(original, size, &length, &format, binary);
    CHECK_EQ(length, size);

    const GLuint copy = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_RED));
    glProgramBinary(copy, format, binary, size);
    CHECK_EQ(tgl_test_program_integer(copy, GL_LINK_STATUS), GL_TRUE);
    glUniform4f(glGetUniformLocation(copy, "tint"), 0, 0, 1, 1);
    CHECK_DRAWS(BLUE);
    binary[size / 2] ^= 1;
    glProgramBinary(original, format, binary, size);
    CHECK_EQ(tgl_test_program_integer(original, GL_LINK_STATUS), GL_FALSE);
}

TGL_SCENARIO(modern, interface_queries_and_uniform_values) {
    const GLuint program = tgl_test_link_and_use(
        tgl_test_program("#version 430\nlayout(location = 9) uniform dmat2x3 wide[2]; uniform ivec3 few; in vec4 place;"
                         "uniform Block { vec4 one, two; }; buffer Store { vec4 rest[]; };"
                         "void main() { gl_Position = place * float(wide[few.x][1].z) + one + two + rest[1]; }",
                         SHOW_RED));
    const GLenum interfaces[] = {GL_UNIFORM, GL_UNIFORM_BLOCK, GL_PROGRAM_INPUT, GL_PROGRAM_OUTPUT, GL_BUFFER_VARIABLE};
    for (size_t i = 0; i < TGL_COUNT(interfaces); i++) {
        GLint count = 0;
        glGetProgramInterfaceiv(program, interfaces[i], GL_ACTIVE_RESOURCES, &count);
        CHECK(count > 0);
        for (GLint index = 0; index < count; index++) {
            char name[32];
            glGetProgramResourceName(program, interfaces[i], index, sizeof name, NULL, name);
            CHECK_EQ(glGetProgramResourceIndex(program, interfaces[i], name), index);
            OBSERVE("%s", name);
        }
    }
    GLint values[] = {-1, -1, -1, -1}, length = 0;
    glGetProgramResourceiv(program, GL_UNIFORM_BLOCK, 0, 2, (GLenum[]){GL_BUFFER_DATA_SIZE, GL_ACTIVE_VARIABLES}, 4,
                           &length, values);
    CHECK(length == 3 && values[0] == 32 && values[2] >= 0 && values[3] == -1);
    CHECK_EQ(glGetProgramResourceLocation(program, GL_UNIFORM, "wide[1]"), 10);

    const GLdouble matrices[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1e300};
    glUniformMatrix2x3dv(9, 2, GL_FALSE, tgl_test_fenced(matrices, sizeof matrices));
    GLdouble *second = tgl_test_fenced(NULL, sizeof matrices / 2);
    glGetUniformdv(program, 10, second);
    CHECK_BYTES(second, matrices + 6, sizeof matrices / 2);
    glUniformBlockBinding(program, 0, 3);
    glGetActiveUniformBlockiv(program, 0, GL_UNIFORM_BLOCK_BINDING, values);
    CHECK_EQ(values[0], 3);
}
