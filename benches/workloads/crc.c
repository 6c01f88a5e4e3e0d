/* A CRC-32, a bit at a time. */
#include <stdio.h>
#include <stdint.h>

static uint8_t buffer[1 << 16];

int main(void) {
    uint32_t crc = 0xffffffff;
    for (unsigned i = 0; i < sizeof buffer; i++) buffer[i] = i * 31 + (i >> 8);
    for (int round = 0; round < 600; round++)
        for (unsigned i = 0; i < sizeof buffer; i++) {
            crc ^= buffer[i];
            for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
        }
    printf("%08x\n", ~crc);
}
