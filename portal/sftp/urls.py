from django.urls import path

from portal.sftp import api, views
from portal.web.api import routes

urlpatterns = [
    path("sftp/", views.sftp, name="sftp"),
    path("sftp/keys/new/", views.register_key, name="sftp-key-new"),
    path("sftp/keys/<int:pk>/revoke/", views.revoke_key, name="sftp-key-revoke"),
    routes(sftp_keys=api.SftpKeyViewSet),
]
