#include "common/frames/kernels.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

AVX2 static inline __m256i load(const uint8_t *from) {
    return _mm256_loadu_si256((const __m256i *)from);
}

AVX2 static inline void store(uint8_t *to, __m256i value) {
    _mm256_storeu_si256((__m256i *)to, value);
}

AVX2 static inline bool line_differs(const uint8_t *line, __m256i left, __m256i right) {
    __m256i difference = _mm256_or_si256(_mm256_xor_si256(load(line), left), _mm256_xor_si256(load(line + 32), right));
    return !_mm256_testz_si256(difference, difference);
}

AVX2 static bool tiles_are_equal(const uint8_t *tile, ptrdiff_t stride, const uint8_t *packed, bool ignores_alpha) {
    __m256i difference = _mm256_setzero_si256();
    for (ptrdiff_t y = 0; y < TGL_TILE; y++, tile += stride, packed += TGL_TILE_ROW_BYTES)
        difference = _mm256_or_si256(difference, _mm256_or_si256(_mm256_xor_si256(load(tile), load(packed)),
                                                                 _mm256_xor_si256(load(tile + 32), load(packed + 32))));
    return _mm256_testz_si256(difference, _mm256_set1_epi32(ignores_alpha ? 0xffffff : -1));
}

AVX2 static void copy_tile(uint8_t *to, ptrdiff_t to_stride, const uint8_t *from, ptrdiff_t from_stride) {
    for (ptrdiff_t y = 0; y < TGL_TILE; y++) {
        store(to + y * to_stride, load(from + y * from_stride));
        store(to + y * to_stride + 32, load(from + y * from_stride + 32));
    }
}

AVX2 static void swap_red_and_blue(uint8_t *pixels, size_t count) {
    /* For each byte of four pixels, the byte that it is taken from. */
    __m256i order = _mm256_broadcastsi128_si256(_mm_setr_epi8(2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15));
    for (; count >= 8; count -= 8, pixels += 32)
        store(pixels, _mm256_shuffle_epi8(load(pixels), order));
    tgl_portable_kernels.swap_red_and_blue(pixels, count);
}

AVX2 static void make_opaque(uint8_t *pixels, size_t count) {
    __m256i alpha = _mm256_set1_epi32(~0xffffff);
    for (; count >= 8; count -= 8, pixels += 32)
        store(pixels, _mm256_or_si256(load(pixels), alpha));
    tgl_portable_kernels.make_opaque(pixels, count);
}

AVX2 static bool tile_is_solid(const uint8_t *tile, ptrdiff_t stride) {
    __m256i color = _mm256_broadcastd_epi32(_mm256_castsi256_si128(load(tile)));
    for (ptrdiff_t y = 0; y < TGL_TILE; y++)
        if (line_differs(tile + y * stride, color, color))
            return false;
    return true;
}

AVX2 static bool tile_is_opaque(const uint8_t *tile, ptrdiff_t stride) {
    __m256i all = _mm256_set1_epi32(-1);
    for (ptrdiff_t y = 0; y < TGL_TILE; y++)
        all = _mm256_and_si256(all, _mm256_and_si256(load(tile + y * stride), load(tile + y * stride + 32)));
    return _mm256_testc_si256(all, _mm256_set1_epi32(~0xffffff));
}

AVX2 static inline __m256i square_differences(__m256i a, __m256i b) {
    __m256i difference = _mm256_or_si256(_mm256_subs_epu8(a, b), _mm256_subs_epu8(b, a));
    __m256i blue_red = _mm256_and_si256(difference, _mm256_set1_epi32(0xff00ff));
    __m256i green = _mm256_and_si256(_mm256_srli_epi32(difference, 8), _mm256_set1_epi32(0xff));
    return _mm256_add_epi32(_mm256_madd_epi16(blue_red, blue_red), _mm256_madd_epi16(green, green));
}

AVX2 static uint32_t tile_distance(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b, ptrdiff_t b_stride) {
    __m256i sums = _mm256_setzero_si256();
    for (ptrdiff_t y = 0; y < TGL_TILE; y++, a += a_stride, b += b_stride)
        sums = _mm256_add_epi32(sums, _mm256_add_epi32(square_differences(load(a), load(b)),
                                                       square_differences(load(a + 32), load(b + 32))));
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    sum = _mm_hadd_epi32(sum, sum);
    return (uint32_t)_mm_cvtsi128_si32(_mm_hadd_epi32(sum, sum));
}

AVX2 static inline __m256i convert_eight(__m256i pixels, const struct tgl_pixel_format *format) {
    __m256i result = _mm256_setzero_si256();
    for (int channel = 0; channel < 4; channel++) {
        __m256i value = _mm256_and_si256(_mm256_srli_epi32(pixels, channel * 8), _mm256_set1_epi32(0xff));
        value = _mm256_srli_epi32(_mm256_or_si256(value, _mm256_slli_epi32(value, 8)), 16 - format->bits[channel]);
        result = _mm256_or_si256(result, _mm256_slli_epi32(value, format->shift[channel]));
    }
    return result;
}

AVX2 static void convert_line(uint8_t *to, const uint8_t *from, uint32_t count, const struct tgl_pixel_format *format) {
    const struct tgl_pixel_format local = *format; /* Stores through `to` cannot change this one. */
    for (size_t i = 0; i < count; i += 16) {
        __m256i left = convert_eight(load(from + i * 4), &local);
        __m256i right = convert_eight(load(from + i * 4 + 32), &local);
        if (local.bytes == 2) {
            store(to + i * 2, _mm256_permute4x64_epi64(_mm256_packus_epi32(left, right), 0xd8));
        } else {
            store(to + i * 4, left);
            store(to + i * 4 + 32, right);
        }
    }
}

const struct tgl_kernels *tgl_avx2_kernels(void) {
    static const struct tgl_kernels kernels = {"avx2",      tiles_are_equal, copy_tile,      swap_red_and_blue,
                                               make_opaque, tile_is_solid,   tile_is_opaque, tile_distance,
                                               convert_line};
    return __builtin_cpu_supports("avx2") ? &kernels : NULL;
}

#else

const struct tgl_kernels *tgl_avx2_kernels(void) {
    return NULL;
}

#endif
