"""For the API's schema: the shape of a stored `what_if.Report`. Nothing is serialized with it."""

from rest_framework import serializers

from portal.web.api_shapes import Figure, Shape, texts


class WhatIfAmountSerializer(Shape):
    amount = Figure(allow_null=True)
    note = serializers.CharField()
    blocked = serializers.BooleanField()
    steps = texts()


class WhatIfAmountChangeSerializer(Shape):
    label = serializers.CharField()  # type: ignore[assignment]
    before = WhatIfAmountSerializer()
    after = WhatIfAmountSerializer()


class WhatIfResultChangeSerializer(Shape):
    label = serializers.CharField()  # type: ignore[assignment]
    before = serializers.CharField()
    after = serializers.CharField()


class WhatIfOutcomeChange(Shape):
    before = serializers.CharField()
    after = serializers.CharField()
    causes = serializers.CharField()


class WhatIfMoveSerializer(WhatIfOutcomeChange):
    claims = serializers.IntegerField()


class WhatIfClaimSerializer(WhatIfOutcomeChange):
    control_number = serializers.CharField()
    claim_id = serializers.CharField(allow_null=True)


class WhatIfEditSerializer(Shape):
    edit = serializers.CharField()
    title = serializers.CharField()
    before = serializers.IntegerField()
    after = serializers.IntegerField()


class WhatIfClaimsSerializer(Shape):
    plan_id = serializers.IntegerField()
    files = serializers.IntegerField()
    judged = serializers.IntegerField()
    moves = WhatIfMoveSerializer(many=True)
    claims = WhatIfClaimSerializer(many=True)
    edits = WhatIfEditSerializer(many=True)
    under_older_rules = serializers.IntegerField()
    unread = serializers.IntegerField()


class WhatIfPlanSerializer(Shape):
    plan = serializers.CharField()
    name = serializers.CharField()
    measured = serializers.IntegerField()
    missed_before = serializers.IntegerField()
    missed_after = serializers.IntegerField()
    results = WhatIfResultChangeSerializer(many=True)
    amounts = WhatIfAmountChangeSerializer(many=True)
    claims = WhatIfClaimsSerializer(required=False, allow_null=True)


class WhatIfReportSerializer(Shape):
    format = serializers.IntegerField()
    plans = WhatIfPlanSerializer(many=True)
