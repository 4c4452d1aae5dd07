/* Every strategy on every kind of input, and the status of each misuse. */
#include <agcodes.h>
#include <math.h>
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
#define GIVES(status, call) CHECK((call) == AGCODES_STATUS_##status)
#define REFUSES(refusal, call) \
    CHECK((call) == AGCODES_STATUS_UNDECODABLE && agcodes_last_refusal() == AGCODES_REFUSAL_##refusal)

static const char *const STRATEGIES[] = {"hard", "fill", "bursts", "list:errors=3", "gmd", "chase", "osd"};

/* The word of all ones has a wrong first symbol, which each kind of input marks as worthless. */
static void every_strategy_takes_every_input(void) {
    const size_t first[] = {0};
    float reliabilities[64], llrs[256];
    uint8_t runners_up[64] = {1};
    for (size_t i = 0; i < 64; i++) reliabilities[i] = i > 0;
    for (size_t i = 0; i < 256; i++) llrs[i] = i < 4 ? 0 : i % 4 == 3 ? -1 : 1;
    const agcodes_side_info inputs[] = {
        {.erasures = first, .erasures_len = 1},
        {.reliabilities = reliabilities, .reliabilities_len = 64},
        {.reliabilities = reliabilities, .reliabilities_len = 64, .runners_up = runners_up},
        {.llrs = llrs, .llrs_len = 256},
    };
    agcodes_code *code;
    GIVES(OK, agcodes_code_new("hermitian:q=4,k=32", &code));
    CHECK(agcodes_code_max_burst(code) == 22 && agcodes_code_list_radius(code) == 14);
    for (size_t s = 0; s < sizeof STRATEGIES / sizeof *STRATEGIES; s++) {
        agcodes_corrector *corrector;
        GIVES(OK, agcodes_corrector_new(code, STRATEGIES[s], &corrector));
        for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++) {
            uint8_t word[64];
            agcodes_outcome outcome;
            memset(word, 1, 64);
            word[0] = 9;
            GIVES(OK, agcodes_corrector_correct(corrector, word, 64, &inputs[i], &outcome));
            CHECK(word[0] == 1 && word[63] == 1 && outcome.corrected == 1 && outcome.proven);
        }
        agcodes_corrector_free(corrector);
    }
    agcodes_code_free(code);
}

static void wide_symbols_and_short_lists(void) {
    agcodes_code *code;
    agcodes_corrector *corrector;
    GIVES(OK, agcodes_code_new("line:q=512,k=1,points=0-7", &code));
    GIVES(OK, agcodes_corrector_new(code, "list:errors=5", &corrector));
    uint16_t word[8] = {300, 300, 300, 400, 400, 400, 400, 400}, codeword[8];
    agcodes_outcome outcome;
    size_t count;
    GIVES(OK, agcodes_corrector_list_u16(corrector, word, 8, NULL, codeword, &outcome, 1, &count));
    CHECK(count == 2 && codeword[0] == 400 && outcome.corrected == 3 && outcome.proven);
    GIVES(OK, agcodes_corrector_list_u16(corrector, word, 8, NULL, NULL, NULL, 0, &count));
    GIVES(INVALID_POINTER, agcodes_corrector_list_u16(corrector, word, 8, NULL, word, NULL, 1, &count));
    GIVES(OK, agcodes_corrector_correct_u16(corrector, word, 8, NULL, NULL));
    CHECK(word[0] == 400);
    uint8_t narrow[8] = {0};
    GIVES(INVALID_SYMBOL, agcodes_corrector_correct(corrector, narrow, 8, NULL, NULL));
    agcodes_corrector_free(corrector);
    agcodes_code_free(code);
}

static void misuses_of_a_word(void) {
    agcodes_code *code;
    agcodes_corrector *corrector;
    GIVES(OK, agcodes_code_new("hermitian:q=2,G=3Q", &code));
    GIVES(INVALID_STRATEGY, agcodes_corrector_new(code, "guess", &corrector));
    GIVES(INVALID_STRATEGY, agcodes_corrector_new(code, "bursts", &corrector));
    GIVES(INVALID_POINTER, agcodes_corrector_new(code, NULL, &corrector));
    CHECK(corrector == NULL && agcodes_last_refusal() == AGCODES_REFUSAL_NONE);
    GIVES(OK, agcodes_corrector_new(code, "fill", &corrector));

    uint8_t word[8] = {1};
    const size_t positions[] = {1, 2, 3, 4, 5, 6, 8};
    float values[16] = {-1, NAN};
#define CORRECT(...) agcodes_corrector_correct(corrector, word, 8, &(agcodes_side_info){__VA_ARGS__}, NULL)
    REFUSES(CONTRADICTED, CORRECT(.erasures = positions, .erasures_len = 1));
    REFUSES(UNDETERMINED, CORRECT(.erasures = positions, .erasures_len = 6));
    GIVES(INVALID_POSITION, CORRECT(.erasures = positions, .erasures_len = 7));
    GIVES(INVALID_POINTER, CORRECT(.erasures_len = 1));
    GIVES(INVALID_LENGTH, CORRECT(.reliabilities = values, .reliabilities_len = 7));
    GIVES(INVALID_SIDE_INFO, CORRECT(.reliabilities = values, .reliabilities_len = 8));
    GIVES(INVALID_LENGTH, CORRECT(.llrs = values, .llrs_len = 8));
    GIVES(INVALID_SIDE_INFO, CORRECT(.llrs = values, .llrs_len = 16));
    GIVES(INVALID_SIDE_INFO, CORRECT(.erasures = positions, .erasures_len = 1, .llrs = values, .llrs_len = 16));
    GIVES(INVALID_SIDE_INFO, CORRECT(.runners_up = values));
    CHECK(word[0] == 1);
    agcodes_corrector_free(corrector);
    agcodes_code_free(code);
}

static void misuses_of_a_packet(void) {
    agcodes_codec *codec;
    uint8_t packet[44] = "data", sent[44];
    const size_t outside[] = {44};
    GIVES(OK, agcodes_codec_new_checked("short", 1, &codec));
    GIVES(INVALID_LENGTH, agcodes_codec_encode(codec, packet, 43, 4));
    GIVES(OK, agcodes_codec_encode(codec, packet, 44, 4));
    memcpy(sent, packet, 44);
    GIVES(INVALID_LENGTH, agcodes_codec_correct(codec, packet, 20, NULL, 0, NULL));
    GIVES(INVALID_POSITION, agcodes_codec_correct(codec, packet, 44, outside, 1, NULL));
    GIVES(INVALID_STRATEGY, agcodes_codec_correct_with(codec, packet, 44, NULL, "list:errors=99", NULL));

    /* Twenty weak, wrong bits, where the radius is 16. */
    float llrs[8 * 44];
    for (size_t i = 0; i < 8 * 44; i++) llrs[i] = sent[i / 8] >> (7 - i % 8) & 1 ? -4 : 4;
    for (size_t i = 0; i < 20; i++) llrs[17 * i] *= -0.1f;
    agcodes_side_info side_info = {.llrs = llrs, .llrs_len = 8 * 44 - 1};
    memset(packet, 0, 44);
    GIVES(INVALID_LENGTH, agcodes_codec_correct_with(codec, packet, 44, &side_info, "gmd", NULL));
    REFUSES(CHECKSUM, agcodes_codec_correct(codec, packet, 44, NULL, 0, NULL));
    side_info.llrs_len++;
    REFUSES(PAST_RADIUS, agcodes_codec_correct_with(codec, packet, 44, &side_info, "hard", NULL));
    GIVES(OK, agcodes_codec_correct_with(codec, packet, 44, &side_info, "gmd", NULL));
    CHECK(memcmp(packet, sent, 44) == 0);
    agcodes_codec_free(codec);
}

int main(void) {
    every_strategy_takes_every_input();
    wide_symbols_and_short_lists();
    misuses_of_a_word();
    misuses_of_a_packet();
    return 0;
}
