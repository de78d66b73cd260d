#ifndef DULSE_CORE_INPUT_INDEX_WRITE_H
#define DULSE_CORE_INPUT_INDEX_WRITE_H

#include "core/index/sorting.h"

dulse_status dulse_index_build_tuned(const dulse_texts *texts, const char *path,
                                     const dulse_index_options *options, index_tuning tuning);

#endif
