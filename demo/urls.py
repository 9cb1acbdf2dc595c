from django.urls import path

from demo import views

urlpatterns = [
    path("demo/sign-in/", views.sign_in, name="demo-sign-in"),
    path("samples/", views.samples, name="samples"),
    path("samples/<int:pk>/", views.sample, name="sample"),
]
