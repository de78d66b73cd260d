/* Text as editors and spreadsheets save it, turned into UTF-8. */
#ifndef DULSE_IO_STREAM_ENCODING_H
#define DULSE_IO_STREAM_ENCODING_H

#include "base/buffer.h"
#include "io/stream/stream.h"

#define UTF8_BYTE_ORDER_MARK "\xEF\xBB\xBF"

bool is_utf16(stream *s);

/* Takes over a stream, decodes it if it is UTF-16, and skips a byte-order mark. Returns NULL on
 * failure. */
stream *decode_text(stream *encoded);

bool is_utf8(const char *text, size_t length);

/* Appends text in the Windows-1252 code page as UTF-8. False if memory runs out. */
bool append_windows_1252(buffer *to, const char *text, size_t length);

/* The length of the no-break or zero-width character at `text`, or 0 if there is none. Such
 * characters come with text that is pasted from a web page or a paper. `text` ends in a NUL. */
size_t invisible_length(const char *text);

#endif
