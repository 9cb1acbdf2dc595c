from django.urls import path

from portal.rejections import api, views
from portal.web.api import routes

urlpatterns = [
    path("rejections/", views.rejections, name="rejections"),
    routes(rejections=api.RejectionViewSet),
]
