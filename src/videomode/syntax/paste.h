/* Pasted text, cleared of what does not count, and a way to read it word by word. */
#ifndef PSIM_VIDEOMODE_SYNTAX_PASTE_H
#define PSIM_VIDEOMODE_SYNTAX_PASTE_H

#include "base/base.h"

/* Stands for a line end inside a block comment: it counts as a line, but ends no #define. */
#define PSIM_COMMENT_LINE_END '\v'

#define PSIM_PLAIN_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "._-"

/* What is dropped turns into spaces, so that lines stay as the user sees them. */
struct psim_paste {
	char *text; /* Without markup, mail quotes, diff marks and the lines a diff removes. */
	char *code; /* Also without C comments. */
	char *plain; /* Also without # and ; comments. An empty line 0 comes first. */
	gboolean is_diff;
};

struct psim_paste *psim_paste_new(const char *text);
void psim_paste_free(struct psim_paste *paste);

/* Regular expressions, in which ^ and $ hold at each line. The text that is replaced is freed. */
gboolean psim_pattern_occurs(const char *pattern, const char *text);
void psim_pattern_replace(char **text, const char *pattern, const char *replacement);

/* The length of the C string or character at @at, or 0: a quote in prose is seldom closed. */
size_t psim_quoted_length(const char *at);

/* A place in the plain text. Words end at spaces, quotes and the reader's own separators. */
struct psim_paste_word {
	const char *start;
	size_t length; /* 0 at the end of the text. */
	const char *separators;
	uint32_t line;
	gboolean starts_line;
};

struct psim_paste_word psim_word_first(const struct psim_paste *paste, const char *separators);
struct psim_paste_word psim_word_next(struct psim_paste_word word);
/* The word after the name at @name, which may be quoted and hold spaces. */
struct psim_paste_word psim_word_after_name(struct psim_paste_word name);
gboolean psim_word_is(struct psim_paste_word word, const char *text); /* In any letter case. */
gboolean psim_word_is_quoted(struct psim_paste_word word);
gboolean psim_word_is_numeric(struct psim_paste_word word);
/* 1 for "on", "true", "high" and the like, 0 for their opposites, else -1. */
int psim_word_truth(struct psim_paste_word word);

/* For "%.*s": enough of a word or token to know it by. */
#define PSIM_EXCERPT(word) (int)MIN((word).length, 60), (word).start

#endif
