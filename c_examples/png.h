/* Writes a picture of 256 colours as an uncompressed PNG file. */
#ifndef PNG_H
#define PNG_H

#include "support.h"

#include <stdint.h>

static inline unsigned char *big_endian(unsigned char *at, uint32_t value) {
    for (int shift = 24; shift >= 0; shift -= 8) *at++ = (unsigned char)(value >> shift);
    return at;
}

static inline void write_chunk(FILE *file, const char type[4], const unsigned char *data, size_t size) {
    unsigned char word[4];
    uint32_t crc = 0xFFFFFFFF;
    big_endian(word, (uint32_t)size);
    fwrite(word, 1, 4, file);
    for (size_t i = 0; i < 4 + size; i++) {
        unsigned char byte = i < 4 ? (unsigned char)type[i] : data[i - 4];
        putc(byte, file);
        crc ^= byte;
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    big_endian(word, ~crc);
    fwrite(word, 1, 4, file);
}

/* Each row becomes one stored block of a zlib stream, so the width must be below 65535. */
static inline void write_png(const char *path, const unsigned char *pixels, int width, int height,
                             const unsigned char palette[3 * 256]) {
    unsigned char header[13] = {[8] = 8, [9] = 3}, *stream = allocate((size_t)height * (width + 6) + 6, 1), *end = stream;
    uint32_t sum = 1, sum_of_sums = 0;
    *end++ = 0x78, *end++ = 0x01;
    for (int row = 0; row < height; row++) {
        unsigned length = width + 1;
        *end++ = row == height - 1;
        *end++ = length & 255, *end++ = length >> 8, *end++ = ~length & 255, *end++ = ~length >> 8 & 255;
        /* The zero before the row says that it is not filtered. */
        memcpy(end + 1, pixels + (size_t)row * width, width);
        while (length--) sum = (sum + *end++) % 65521, sum_of_sums = (sum_of_sums + sum) % 65521;
    }
    end = big_endian(end, sum_of_sums << 16 | sum);
    big_endian(big_endian(header, width), height);

    FILE *file = fopen(path, "wb");
    if (!file) fail("cannot write %s", path);
    fputs("\x89PNG\r\n\x1A\n", file);
    write_chunk(file, "IHDR", header, sizeof header);
    write_chunk(file, "PLTE", palette, 3 * 256);
    write_chunk(file, "IDAT", stream, end - stream);
    write_chunk(file, "IEND", NULL, 0);
    if (ferror(file) || fclose(file)) fail("cannot write %s", path);
    free(stream);
}

#endif
