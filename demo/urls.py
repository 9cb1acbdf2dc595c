from django.urls import path

from demo import views

urlpatterns = [
    path("samples/", views.samples, name="samples"),
    path("samples/<int:pk>/", views.sample, name="sample"),
]
