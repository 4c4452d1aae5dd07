/* Going past the radius: soft input, a list, and a packet with a long burst.
 *
 *   cc strategies.c $(pkg-config --cflags --libs agcodes)
 */
#include <agcodes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                              \
    do {                                                                              \
        if (!(condition)) {                                                           \
            fprintf(stderr, "line %d failed: %s\n", __LINE__, agcodes_last_error()); \
            exit(1);                                                                  \
        }                                                                             \
    } while (0)
#define OK(call) CHECK((call) == AGCODES_STATUS_OK)

static agcodes_corrector *corrector_for(const char *name, const char *strategy) {
    agcodes_code *code;
    agcodes_corrector *corrector;
    OK(agcodes_code_new(name, &code));
    OK(agcodes_corrector_new(code, strategy, &corrector));
    agcodes_code_free(code);
    return corrector;
}

static void soft_input(void) {
    /* Three symbols have a weak, wrong bit, and the radius is 2. */
    const float llrs[16] = {-0.3f, -4, 5, -0.2f, 0.4f, 3, -4, -5, 4, -3, 5, 4, 3, 4, 5, -4};
    const uint8_t sent[8] = {1, 0, 2, 3, 1, 0, 0, 1};
    agcodes_corrector *corrector = corrector_for("hermitian:q=2,G=3Q", "osd:order=2");
    agcodes_side_info side_info = {.llrs = llrs, .llrs_len = 16};
    agcodes_outcome outcome;
    uint8_t word[8];
    OK(agcodes_corrector_correct(corrector, word, 8, &side_info, &outcome));
    CHECK(memcmp(word, sent, 8) == 0 && outcome.corrected == 3);
    printf("corrected %zu symbols, %s\n", outcome.corrected, outcome.proven ? "proven" : "likely");
    agcodes_corrector_free(corrector);
}

static void lists(void) {
    /* The codewords are the constants, and the word lies midway between two of them. */
    uint8_t word[8] = {2, 2, 2, 2, 5, 5, 5, 5}, codewords[4][8];
    agcodes_corrector *corrector = corrector_for("line:q=8,k=1", "list:errors=4");
    CHECK(agcodes_corrector_correct(corrector, word, 8, NULL, NULL) == AGCODES_STATUS_UNDECODABLE);
    CHECK(agcodes_last_refusal() == AGCODES_REFUSAL_TIE);
    printf("refused: %s\n", agcodes_last_error());

    size_t count;
    OK(agcodes_corrector_list(corrector, word, 8, NULL, codewords[0], NULL, 4, &count));
    CHECK(count == 2 && codewords[0][7] == 2 && codewords[1][0] == 5);
    agcodes_corrector_free(corrector);
}

static void packets(void) {
    agcodes_codec *codec;
    uint8_t packet[256] = "a burst of 24 bytes, where the radius is 16", sent[256];
    OK(agcodes_codec_new("short", 1, &codec));
    OK(agcodes_codec_encode(codec, packet, 256, 224));
    memcpy(sent, packet, 256);
    for (size_t i = 10; i < 34; i++) packet[i] ^= (uint8_t)(1 + i * i % 251);

    agcodes_report report;
    CHECK(agcodes_codec_correct(codec, packet, 256, NULL, 0, NULL) == AGCODES_STATUS_UNDECODABLE);
    OK(agcodes_codec_correct_with(codec, packet, 256, NULL, "bursts", &report));
    CHECK(memcmp(packet, sent, 256) == 0 && report.corrected_symbols == 24);
    printf("%s\n", (const char *)packet);
    agcodes_codec_free(codec);
}

int main(void) {
    soft_input();
    lists();
    packets();
    return 0;
}
