"""Read an 837's ordinary claims column by column, and leave the rest to the plain parser.

A claim is ordinary if it has one payer, which is the plan, and the plain parser would have no fault
or note for it. Any doubt here makes its subscriber's loop odd, so messages are written only there.
"""
