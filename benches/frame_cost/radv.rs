//! Asks RADV, Mesa's driver for AMD cards, what a fragment shader costs. It compiles without a card.

#![allow(unsafe_code, reason = "wgpu cannot open a device that only compiles, so this calls Vulkan")]

use std::ffi::CString;

use ash::{khr::pipeline_executable_properties as statistics, vk};
use bevy::render::render_resource::{BindingType, RenderPipelineDescriptor};

/// Makes RADV pose as a Radeon RX 6800. It must be set before the process starts.
pub const FORCED_FAMILY: (&str, &str) = ("RADV_FORCE_FAMILY", "navi21");
const MAX_ATTRIBUTES: u32 = 16;

/// Nothing that it creates is freed, since the process is short.
pub struct Radv {
    _library: ash::Entry,
    device: ash::Device,
    statistics: statistics::Device,
}

impl Radv {
    pub fn open() -> Option<Self> {
        // SAFETY: every pointer is to a local that outlives its call.
        unsafe {
            let library = ash::Entry::load().ok()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
            let instance = library
                .create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)
                .ok()?;
            let is_posing = |&card: &vk::PhysicalDevice| {
                let properties = instance.get_physical_device_properties(card);
                properties
                    .device_name_as_c_str()
                    .is_ok_and(|name| name.to_string_lossy().to_lowercase().contains(FORCED_FAMILY.1))
            };
            let card = instance.enumerate_physical_devices().ok()?.into_iter().find(is_posing)?;
            let mut feature = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
                .pipeline_executable_info(true);
            let (queues, extensions) = (
                [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])],
                [statistics::NAME.as_ptr()],
            );
            let request = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .push_next(&mut feature);
            let device = instance.create_device(card, &request, None).ok()?;
            Some(Self { statistics: statistics::Device::new(&instance, &device), device, _library: library })
        }
    }

    /// The compiler's "inverse throughput" of the fragment shader, in cycles. `spirv` has both stages.
    pub fn fragment_cycles(&self, descriptor: &RenderPipelineDescriptor, spirv: &[Vec<u32>; 2]) -> u64 {
        let pipeline = self.compile(descriptor, spirv);
        // SAFETY: the pipeline is this device's, and was made to keep its statistics.
        unsafe {
            let executables = self
                .statistics
                .get_pipeline_executable_properties(&vk::PipelineInfoKHR::default().pipeline(pipeline))
                .unwrap();
            let index = executables
                .iter()
                .position(|executable| executable.stages == vk::ShaderStageFlags::FRAGMENT)
                .unwrap();
            let executable =
                vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index as u32);
            let figures = self.statistics.get_pipeline_executable_statistics(&executable).unwrap();
            figures
                .iter()
                .find(|figure| figure.name_as_c_str() == Ok(c"Inverse Throughput"))
                .unwrap()
                .value
                .u64
        }
    }

    fn compile(&self, descriptor: &RenderPipelineDescriptor, spirv: &[Vec<u32>; 2]) -> vk::Pipeline {
        let fragment = descriptor.fragment.as_ref().unwrap();
        let names = [&descriptor.vertex.entry_point, &fragment.entry_point]
            .map(|name| CString::new(name.as_deref().unwrap()).unwrap());
        let stages = [0, 1].map(|index| {
            // SAFETY: naga has validated the module.
            let module = unsafe {
                self.device
                    .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&spirv[index]), None)
            };
            let stage = [vk::ShaderStageFlags::VERTEX, vk::ShaderStageFlags::FRAGMENT][index];
            vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(module.unwrap())
                .name(&names[index])
        });
        // The vertices' formats do not change the fragment shader.
        let attribute =
            vk::VertexInputAttributeDescription::default().format(vk::Format::R32G32B32A32_SFLOAT);
        let attributes: Vec<_> = (0..MAX_ATTRIBUTES).map(|location| attribute.location(location)).collect();
        let buffers = [vk::VertexInputBindingDescription::default().stride(16)];
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&buffers)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(true)
            .depth_compare_op(vk::CompareOp::GREATER);
        let targets = vec![
            vk::PipelineColorBlendAttachmentState::default()
                .color_write_mask(vk::ColorComponentFlags::RGBA);
            fragment.targets.len()
        ];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&targets);
        let request = vk::GraphicsPipelineCreateInfo::default()
            .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .dynamic_state(&dynamic)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .layout(self.layout(descriptor))
            .render_pass(self.render_pass(targets.len() as u32));
        // SAFETY: every pointer is to a local that outlives the call.
        unsafe { self.device.create_graphics_pipelines(vk::PipelineCache::null(), &[request], None) }.unwrap()
            [0]
    }

    fn layout(&self, descriptor: &RenderPipelineDescriptor) -> vk::PipelineLayout {
        let groups = descriptor.layout.iter().map(|group| {
            let bindings = group.entries.iter().map(|entry| {
                let kind = match entry.ty {
                    BindingType::Buffer { .. } => vk::DescriptorType::UNIFORM_BUFFER,
                    BindingType::Sampler(_) => vk::DescriptorType::SAMPLER,
                    _ => vk::DescriptorType::SAMPLED_IMAGE,
                };
                vk::DescriptorSetLayoutBinding::default()
                    .binding(entry.binding)
                    .descriptor_type(kind)
                    .descriptor_count(1)
                    .stage_flags(vk::ShaderStageFlags::ALL_GRAPHICS)
            });
            let bindings: Vec<_> = bindings.collect();
            // SAFETY: `bindings` outlives the call.
            unsafe {
                self.device.create_descriptor_set_layout(
                    &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                    None,
                )
            }
            .unwrap()
        });
        let groups: Vec<_> = groups.collect();
        // SAFETY: the layouts are this device's.
        unsafe {
            self.device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&groups), None)
        }
        .unwrap()
    }

    fn render_pass(&self, targets: u32) -> vk::RenderPass {
        let formats = (0..targets).map(|_| vk::Format::R16G16B16A16_SFLOAT).chain([vk::Format::D32_SFLOAT]);
        let attachment = vk::AttachmentDescription::default()
            .samples(vk::SampleCountFlags::TYPE_1)
            .final_layout(vk::ImageLayout::GENERAL);
        let attachments: Vec<_> = formats.map(|format| attachment.format(format)).collect();
        let reference = |attachment| vk::AttachmentReference { attachment, layout: vk::ImageLayout::GENERAL };
        let (colours, depth) = ((0..targets).map(reference).collect::<Vec<_>>(), reference(targets));
        let subpasses =
            [vk::SubpassDescription::default().color_attachments(&colours).depth_stencil_attachment(&depth)];
        // SAFETY: every pointer is to a local that outlives the call.
        unsafe {
            self.device.create_render_pass(
                &vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses),
                None,
            )
        }
        .unwrap()
    }
}
