/* Counts words. Its headers and their macros make the bulk of the preprocessed text. */

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fenv.h>
#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

#define COUNT(array) (sizeof (array) / sizeof *(array))

typedef struct entry {
    char word[32];
    uint32_t uses : 31, : 1;
} entry_t;

static entry_t table[1 << 12] = { [0] = { .word = "", .uses = 0 }, };
static_assert(COUNT(table) < INT_MAX, "the table " "is too large");

static int by_uses(const void *left, const void *right)
{
    return (int)((const entry_t *)right)->uses - (int)((const entry_t *)left)->uses;
}

static entry_t *find(const char word[static 1])
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (const char *at = word; *at; ++at)
        hash = (hash ^ (unsigned char)*at) * 0x100000001b3u;
    for (size_t tries = 0; tries < COUNT(table); tries++, hash++) {
        entry_t *entry = &table[hash % COUNT(table)];
        if (!entry->uses || strcmp(entry->word, word) == 0)
            return entry;
    }
    errno = ERANGE;
    return NULL;
}

int main(void)
{
    int (*order)(const void *, const void *) = by_uses;
    char *word = (char[sizeof table->word]){ 0 };
    signal(SIGINT, SIG_DFL);
    while (scanf("%31s", word) != EOF) {
        entry_t *entry = isalpha((unsigned char)*word) ? find(word) : NULL;
        if (entry)
            strcpy(entry->word, word), entry->uses += 1;
        else if (errno)
            goto fail;
    }
    qsort(table, COUNT(table), sizeof(entry_t), order);
    assert(table[0].uses >= table[1].uses);
    printf("%s %" PRIu32 " %f\n", table->word, (uint32_t)table->uses, log(table->uses + .5e0));
    return EXIT_SUCCESS;
fail:
    perror("words");
    return EXIT_FAILURE;
}
