from django.urls import path

from portal.reference_data import api, views
from portal.reference_data.code_lists import views as code_lists
from portal.reference_data.code_lists.api import CodeListViewSet
from portal.web.api import routes

urlpatterns = [
    path("templates/<slug:key>/", views.template, name="template"),
    path("reference/", views.reference_files, name="reference-files"),
    path("reference/<int:pk>/", views.reference_file, name="reference-file"),
    path("reference/<int:pk>/file/", views.reference_download, name="reference-download"),
    path("code-lists/", code_lists.code_lists, name="code-lists"),
    path("code-lists/included/", code_lists.load_included, name="code-list-included"),
    path("code-lists/<int:pk>/csv/", code_lists.download, name="code-list-csv"),
    path("code-lists/<int:pk>/withdraw/", code_lists.withdraw, name="code-list-withdraw"),
    path("member-lists/", views.member_lists, name="validations"),
    path("member-lists/<int:pk>/", views.member_list, name="validation"),
    path("member-lists/<int:pk>/csv/", views.member_list_download, name="validation-csv"),
    path("member-lists/<int:pk>/agree/", views.agree, name="validation-agree"),
    path("member-lists/<int:pk>/resolve/", views.resolve, name="validation-resolve"),
    routes(reference_files=api.ReferenceFileViewSet, member_lists=api.MemberListViewSet),
    routes(code_lists=CodeListViewSet),
]
