title: What is due
description: Where to start, and what waits for the token's holder.
collections:
  index: Whose the token is, and the collections that it may use.
  todos: What is due from the token's holder, with each deadline.
  inbox: The notifications of the token's holder.
  search: One search of plans, cases, sanctions, files, measures and claims.
  queue: What waits for a reviewer, whoever has it.
  attention: What needs attention, in the order of the home page.
needs:
  queue: review_cases
operations:
  POST queue/{id}/assign/: Assign the item to a reviewer.
  POST inbox/{id}/read/: Mark the message as read.
  POST inbox/{id}/unread/: Mark the message as unread.
  POST inbox/read-all/: Mark every message as read, up to the newest that you saw.
fields:
  Todo Queued:
    title: What is to be done.
    url: The page on which to do it.
    due: The deadline, if it has one.
    reviewer: The e-mail address of the reviewer who has it, or null.
  Concern:
    kind: The kind of concern.
    title: The concern in a few words.
    detail: More about it.
    amount: The money at stake, if any.
    due: The deadline, if it has one.
