/*
 * pending.c
 *	  The lists of noted rows, which are checked and dropped when a (sub)transaction ends.
 */
#include "postgres/tracking/pending.h"

#include "access/xact.h"

typedef struct Pending
{
	char packing[NAMEDATALEN];
	SubTransactionId owner;
	Identities identities;
	struct Pending *next;
} Pending;

/* Each lives in a context of its own under TopTransactionContext. */
static Pending *lists;

static Pending **
find_list(const char *packing)
{
	Pending **link = &lists;

	while (*link && ((*link)->owner != GetCurrentSubTransactionId() ||
					 strcmp((*link)->packing, packing) != 0))
		link = &(*link)->next;
	return link;
}

Identities *
pending_list(const char *packing)
{
	Pending **link = find_list(packing);

	if (*link == NULL)
	{
		MemoryContext memory = AllocSetContextCreate(TopTransactionContext, "robustpack pending",
													 ALLOCSET_DEFAULT_SIZES);
		Pending *list = MemoryContextAllocZero(memory, sizeof(Pending));

		strlcpy(list->packing, packing, sizeof(list->packing));
		list->owner = GetCurrentSubTransactionId();
		list->identities.memory = memory;
		*link = list;
	}
	return &(*link)->identities;
}

Identities *
pending_take(const char *packing)
{
	Pending **link = find_list(packing);
	Pending *list = *link;

	if (list == NULL)
		return NULL;
	*link = list->next;
	MemoryContextSetParent(list->identities.memory, CurrentMemoryContext);
	return &list->identities;
}

static void
refuse_leftovers(SubTransactionId owner)
{
	for (const Pending *list = lists; list; list = list->next)
		if (list->owner >= owner && list->identities.count > 0)
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("changed rows did not reach packing \"%s\"", list->packing),
					errdetail("Its row trigger fired, but its statement trigger did not."),
					errhint("Enable or disable all of a packing's triggers together."));
}

static void
at_transaction_end(XactEvent event, void *argument)
{
	(void) argument;
	if (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE)
		refuse_leftovers(InvalidSubTransactionId);
	else
		lists = NULL;
}

static void
at_subtransaction_end(SubXactEvent event, SubTransactionId ended, SubTransactionId parent,
					  void *argument)
{
	Pending **link = &lists;

	(void) parent;
	(void) argument;
	if (event == SUBXACT_EVENT_PRE_COMMIT_SUB)
		refuse_leftovers(ended);
	while (*link && (event == SUBXACT_EVENT_ABORT_SUB || event == SUBXACT_EVENT_COMMIT_SUB))
	{
		Pending *list = *link;

		if (list->owner < ended)
		{
			link = &list->next;
			continue;
		}
		*link = list->next;
		MemoryContextDelete(list->identities.memory);
	}
}

void
pending_watch_transactions(void)
{
	RegisterXactCallback(at_transaction_end, NULL);
	RegisterSubXactCallback(at_subtransaction_end, NULL);
}
