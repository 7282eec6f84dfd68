/*
 * rank_order.h
 *	  Offers the planner ordered scans that it would not find by itself.
 */
#ifndef SIEVE_AM_RANK_ORDER_H
#define SIEVE_AM_RANK_ORDER_H

extern void rank_order_install(void);

#endif
