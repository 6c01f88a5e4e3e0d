/* Bit fields, byte swaps, rotations, packed structs and atomics. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct fields { unsigned low : 3; int middle : 11; unsigned flag : 1; int high : 17; uint64_t wide : 45; };
struct __attribute__((packed)) packet { uint8_t tag; uint32_t word; int16_t half; uint64_t wide; double real; };

static volatile uint32_t words[] = {0, 1, 0x80, 0x8000, 0x12345678, 0x80000000, 0xfedcba98, 0xffffffff};

static void dump(const void *object, size_t size) {
    for (size_t i = 0; i < size; i++)
        printf("%02x", ((const unsigned char *)object)[i]);
    putchar('\n');
}

__attribute__((noipa)) static void fill(struct fields *fields, struct packet *packet, uint32_t word) {
    fields->low = word;
    fields->middle = word >> 5;
    fields->flag ^= 1;
    fields->high = word >> 15;
    fields->wide += word * 4099ULL;
    packet->word += word;
    packet->half -= word;
    packet->wide = packet->wide << 13 ^ word;
    packet->real += word / 8.0;
}

int main(void) {
    static struct fields fields;
    static struct packet packets[4];
    static uint32_t counter;
    static uint8_t small_counters[4];
    for (unsigned i = 0; i < sizeof words / sizeof *words; i++) {
        uint32_t word = words[i], turn = i * 9 % 32;
        printf("%08x %04x %016llx", __builtin_bswap32(word), __builtin_bswap16(word), __builtin_bswap64(word * 259ULL));
        printf(" %08x %08x", word >> 7 | word << 25, word >> turn | word << (-turn & 31));
        printf(" %d %d %d %d", (int8_t)word, (int16_t)word, __builtin_popcount(word), __builtin_ffs(word));
        printf(" %d %d\n", word ? __builtin_clz(word) : 32, ~word ? __builtin_clz(~word) : 32);

        struct packet *packet = &packets[i % 4];
        fill(&fields, packet, word);
        printf("%u %d %u %d %llx ", fields.low, fields.middle, fields.flag, fields.high, (uint64_t)fields.wide);
        printf("%x %d %llx %g\n", packet->word, packet->half, packet->wide, packet->real);

        __atomic_fetch_add(&counter, word, __ATOMIC_SEQ_CST);
        __atomic_fetch_xor(&small_counters[i % 4], word >> 4, __ATOMIC_SEQ_CST);
        printf("%d\n", __sync_bool_compare_and_swap(&counter, 0x81, 5));
    }
    dump(packets, sizeof packets);
    dump(&counter, sizeof counter);
    dump(small_counters, sizeof small_counters);
    return 0;
}
