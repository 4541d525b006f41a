/* SPDX-License-Identifier: GPL-3.0-or-later */
/* cmocka, with the headers that it needs first. */
#ifndef PHYFEC_TESTS_TESTING_H
#define PHYFEC_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka 2 deprecates the only name that cmocka 1 has. */
#ifndef assert_uint_in_range
#define assert_uint_in_range assert_in_range
#endif

#endif
