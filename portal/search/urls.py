from django.urls import path

from portal.search import api, views
from portal.web.api import routes

urlpatterns = [path("search/", views.results, name="search"), routes(search=api.SearchViewSet)]
