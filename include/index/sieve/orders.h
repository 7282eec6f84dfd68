/*
 * orders.h
 *	  The two orders in which a segment can give its rows.
 */
#ifndef SIEVE_INDEX_SIEVE_ORDERS_H
#define SIEVE_INDEX_SIEVE_ORDERS_H

#include "am/format.h"

extern const OrderMethods strict_order_methods;
extern const OrderMethods relevance_order_methods;

#endif
